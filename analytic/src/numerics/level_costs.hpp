#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "stockproof/distribution.hpp"
#include "window/window.hpp"

namespace stockproof::detail {

/// G(y), the cost per unit of time that follows from an inventory position y, and the straight
/// lines under it. Those confine a search to a finite range with no appeal to convexity.
struct LevelCosts {
  std::function<double(Quantity)> at;
  double mean_demand = 0;
  double holding = 0;       ///< G(y) >= holding (y - mean_demand)
  double backorder = 0;     ///< G(y) >= backorder (mean_demand - y)
  double all_short = 0;     ///< for y <= 0, G(y) is that line plus this
  bool lost_sales = false;  ///< no level below 1 is allowed

  /// What a call of `at` is charged.
  static constexpr double kWork = 15;

  /// G is at least `cost` at every level below `lowest`, and falls as the level rises there.
  /// Without a backorder cost this needs `cost <= all_short`, which `require_finite_optimum`
  /// checks.
  [[nodiscard]] Quantity lowest(double cost) const;
  /// G is above `cost` at every level above this.
  [[nodiscard]] Quantity highest(double cost) const;
  /// A local minimum of G, found downhill from the mean.
  [[nodiscard]] Quantity valley() const;
  /// Grows a window from there, or from just above `low`, while that lowers (fixed + sum of G) /
  /// width. This is the search of Federgruen and Zheng.
  [[nodiscard]] Window grow(double fixed, std::optional<Quantity> low) const;
  /// G at each level.
  [[nodiscard]] std::vector<double> from(Quantity first, Quantity last) const;
  /// The cost, or that of putting off ordering for ever if that is less.
  [[nodiscard]] double worth_beating(double cost) const;

  /// Throw NoAnswer where ever more stock, or ever more backlog, keeps lowering the cost.
  void require_holding_cost() const;
  void require_finite_optimum(double best_cost) const;
};

/// G over a range outside which it is above some cost.
struct LevelTable {
  /// If `low` is given, the range starts just above it.
  LevelTable(const LevelCosts& levels, double cost, std::optional<Quantity> low);

  [[nodiscard]] Quantity last() const { return first + std::ssize(costs) - 1; }
  double operator[](Quantity level) const { return costs[level - first]; }

  /// Drops the highest levels while G is above the cost, and perhaps the lowest too.
  void narrow(double cost, bool from_below);

  Quantity first;
  std::vector<double> costs;
};

/// A level, rounded down and kept within the range in which sums cannot overflow.
Quantity floor_level(double level);

/// Whether `cost` is lower than `best` by more than rounding, so that ties go to the first found.
inline bool improves(double cost, double best) {
  return cost < best * (1 - 1e-13);
}

}  // namespace stockproof::detail
