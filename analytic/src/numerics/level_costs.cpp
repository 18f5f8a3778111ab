#include "numerics/level_costs.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/work.hpp"
#include "stockproof/errors.hpp"

namespace stockproof::detail {

Quantity floor_level(double level) {
  return static_cast<Quantity>(std::floor(std::clamp(level, -1e15, 1e15)));
}

Quantity LevelCosts::lowest(double cost) const {
  if (backorder == 0) return 0;
  const double with_shortage = std::min(0.0, mean_demand - (cost - all_short) / backorder);
  return floor_level(std::max(mean_demand - cost / backorder, with_shortage));
}

Quantity LevelCosts::highest(double cost) const {
  return floor_level(mean_demand + cost / holding) + 1;
}

Quantity LevelCosts::valley() const {
  Quantity level = floor_level(mean_demand);
  while (holding > 0 && at(level + 1) < at(level)) ++level;
  while (level > 0 && at(level - 1) < at(level)) --level;
  return level;
}

void LevelCosts::require_holding_cost() const {
  if (holding > 0) return;
  throw NoFiniteOptimum(
      "with no holding cost, more stock is never worse. Give costs.holding, or "
      "hold the top level with --fix");
}

void LevelCosts::require_finite_optimum(double best_cost) const {
  if (backorder > 0 || !improves(all_short, best_cost)) return;
  throw NoFiniteOptimum(
      "with no backorder cost per unit of time, it is cheapest to put off "
      "ordering for ever. Give costs.backorder, or hold the reorder point with --fix");
}

void LevelCache::widen(Quantity level) {
  if (costs_.empty()) first_ = level;
  const auto size = static_cast<Quantity>(costs_.size());
  const Quantity below = level < first_ ? first_ - level + size / 2 : 0;
  const Quantity needed = std::max(size, level - first_ + 1) + below;
  require_room(static_cast<double>(needed), "the search for the best policy");
  costs_.insert(costs_.begin(), below, kUnknown);
  costs_.resize(needed, kUnknown);
  first_ -= below;
}

}  // namespace stockproof::detail
