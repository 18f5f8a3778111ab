#pragma once

#include <Eigen/Core>
#include <cstddef>
#include <vector>

#include "fit/candidate.hpp"

namespace stockproof::detail {

// A model with fewer than four states leaves the other entries 0.
using Square = Eigen::Matrix4d;
using ByState = Eigen::Vector4d;

struct Mmpp {
  int states = 2;
  ByState rates = ByState::Zero();
  Square moves = Square::Zero();  ///< rates between states, with 0 on the diagonal

  [[nodiscard]] Square generator() const {
    return moves - Square(moves.rowwise().sum().asDiagonal());
  }
  [[nodiscard]] Square d0() const { return generator() - Square(rates.asDiagonal()); }
};

/// What the hidden chain did, on average given the data.
struct HiddenTotals {
  ByState time = ByState::Zero();
  ByState arrivals = ByState::Zero();
  Square moves = Square::Zero();
};

/// For one kind of observation: its chance jointly with the state after, by the state before.
struct Symbol {
  Square chances;
  double log_scale = 0;  ///< of a factor taken out of `chances`
};

/// Gaps as a sequence of symbols, whose likelihood is the product of their matrices. Gaps within 1%
/// of each other share a symbol, at their mean.
class GapLikelihood {
 public:
  explicit GapLikelihood(const Series& gaps);

  [[nodiscard]] const std::vector<std::size_t>& sequence() const { return sequence_; }
  /// Roughly how many matrix products `symbols` and `totals` take.
  [[nodiscard]] double work() const { return 70 * static_cast<double>(gaps_.size()); }
  [[nodiscard]] std::vector<Symbol> symbols(const Mmpp& model) const;
  /// `slopes` are those of the log-likelihood in each symbol.
  [[nodiscard]] HiddenTotals totals(const Mmpp& model, const std::vector<Square>& slopes) const;

 private:
  std::vector<double> gaps_;
  std::vector<std::size_t> sequence_;
};

/// exp(`rates` * `time`), for a matrix with no negative entry off its diagonal.
Symbol exponential_of(const Square& rates, double time);

}  // namespace stockproof::detail
