#pragma once

#include <functional>
#include <vector>

#include "stockproof/distribution.hpp"

namespace stockproof::detail {

/// G(y), the cost per unit of time that follows from an inventory position y, and the straight
/// lines under it. Those confine a search to a finite range with no appeal to convexity.
struct LevelCosts {
  std::function<double(Quantity)> at;
  double mean_demand = 0;
  double holding = 0;    ///< G(y) >= holding (y - mean_demand)
  double backorder = 0;  ///< G(y) >= backorder (mean_demand - y)
  double all_short = 0;  ///< for y <= 0, G(y) is that line plus this

  /// G is at least `cost` at every level below `lowest`, and falls as the level rises there.
  /// Without a backorder cost this needs `cost <= all_short`, which `require_finite_optimum`
  /// checks.
  [[nodiscard]] Quantity lowest(double cost) const;
  /// G is above `cost` at every level above this.
  [[nodiscard]] Quantity highest(double cost) const;
  /// A local minimum of G, found downhill from the mean.
  [[nodiscard]] Quantity valley() const;

  /// Throw NoAnswer where ever more stock, or ever more backlog, keeps lowering the cost.
  void require_holding_cost() const;
  void require_finite_optimum(double best_cost) const;
};

/// G, with each value worked out once.
class LevelCache {
 public:
  explicit LevelCache(const LevelCosts& levels) : levels_(levels) {}

  double operator()(Quantity level) {
    if (level < first_ || level - first_ >= static_cast<Quantity>(costs_.size())) widen(level);
    double& cost = costs_[level - first_];
    if (cost == kUnknown) cost = levels_.at(level);
    return cost;
  }

 private:
  static constexpr double kUnknown = -1;

  void widen(Quantity level);

  const LevelCosts& levels_;
  Quantity first_ = 0;
  std::vector<double> costs_;
};

/// A level, rounded down and kept within the range in which sums cannot overflow.
Quantity floor_level(double level);

/// Whether `cost` is lower than `best` by more than rounding, so that ties go to the first found.
inline bool improves(double cost, double best) {
  return cost < best * (1 - 1e-13);
}

}  // namespace stockproof::detail
