#pragma once

#include <functional>
#include <map>
#include <vector>

#include "stockproof/analyze.hpp"

namespace stockproof::detail {

/// What a level y of stock comes to, less a random count D of demands.
struct LevelOutcome {
  double on_hand = 0;     ///< E[(y - D)+]
  double backorders = 0;  ///< E[(D - y)+]
  double empty = 0;       ///< P(D >= y)

  void add(const LevelOutcome& other, double weight) {
    on_hand += weight * other.on_hand;
    backorders += weight * other.backorders;
    empty += weight * other.empty;
  }
};

/// A table of a count D. Every figure is a sum of positive terms, so tiny ones keep their digits.
class CountDistribution {
 public:
  /// `masses` are those of `first`, `first + 1`, ... `last`, and nothing lies below. Above lies
  /// `tail_mass`, with E[(D - last)+] = `tail_excess`.
  CountDistribution(Quantity first, std::vector<double> masses, double tail_mass = 0,
                    double tail_excess = 0);

  [[nodiscard]] Quantity first() const { return first_; }
  [[nodiscard]] Quantity last() const { return first_ + static_cast<Quantity>(masses_.size()) - 1; }
  [[nodiscard]] const std::vector<double>& masses() const { return masses_; }
  [[nodiscard]] double tail_mass() const { return tail_mass_; }
  [[nodiscard]] double mean() const { return at(0).backorders; }

  [[nodiscard]] bool covers(Quantity level) const { return level <= last() || tail_mass_ == 0; }
  /// The level must be covered.
  [[nodiscard]] LevelOutcome at(Quantity level) const;
  /// The sum of `at` from `low` to `high`, in time that does not grow with the width.
  [[nodiscard]] LevelOutcome sum(Quantity low, Quantity high) const;

 private:
  Quantity first_;
  std::vector<double> masses_;
  double tail_mass_;
  std::vector<LevelOutcome> outcomes_;  // from first to last + 1
};

/// A count with this mean, whose table stops short of its tail.
CountDistribution cut_short(Quantity first, std::vector<double> masses, double mean);

/// A count whose table is built only as far as it is used.
class LazyCount {
 public:
  /// `tabulate(level)` returns a table that covers the level.
  explicit LazyCount(std::function<CountDistribution(Quantity)> tabulate);

  /// Valid until the next call.
  const CountDistribution& covering(Quantity level);
  /// Far enough that a negligible tail is left, or else as far as is quick.
  const CountDistribution& nearly_whole();

 private:
  std::function<CountDistribution(Quantity)> tabulate_;
  CountDistribution table_;
};

/// Adds the distribution of position - D, where `weights` are the chances of the positions `top`,
/// `top - 1`, ... and D is independent of them.
void add_net_stock(Quantity top, const std::vector<double>& weights,
                   const CountDistribution& demand, StockDistribution& stock);

/// Moves the chances of a backlog to a stock of 0.
void lose_backlog(StockDistribution& stock);

StockDistribution listed(const std::map<Quantity, double>& chances);

/// Drops negligible ends, and records what the list leaves out.
void trim(StockDistribution& stock);

}  // namespace stockproof::detail
