#pragma once

#include <Eigen/Core>
#include <cstddef>
#include <memory>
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
  ByState watched_time = ByState::Zero();  ///< less the periods that are missing
  ByState arrivals = ByState::Zero();
  Square moves = Square::Zero();
};

/// For one kind of observation: its chance jointly with the state after, by the state before.
struct Symbol {
  Square chances;
  double log_scale = 0;  ///< of a factor taken out of `chances`
};

/// A history as a sequence of symbols, whose likelihood is the product of their matrices.
class Evidence {
 public:
  virtual ~Evidence() = default;

  [[nodiscard]] const std::vector<std::size_t>& sequence() const { return sequence_; }
  /// Roughly how many matrix products `symbols` and `totals` take.
  [[nodiscard]] virtual double work(const Mmpp& model) const = 0;
  virtual std::vector<Symbol> symbols(const Mmpp& model) = 0;
  /// `slopes` are those of the log-likelihood in each symbol of the last call to `symbols`.
  virtual HiddenTotals totals(const Mmpp& model, const std::vector<Square>& slopes) = 0;

 protected:
  std::vector<std::size_t> sequence_;
};

/// Gaps within 1% of each other share a symbol, at their mean.
std::unique_ptr<Evidence> gap_evidence(const Series& gaps);
std::unique_ptr<Evidence> count_evidence(const Series& counts);

/// exp(`rates` * `time`), for a matrix with no negative entry off its diagonal.
Symbol exponential_of(const Square& rates, double time);

}  // namespace stockproof::detail
