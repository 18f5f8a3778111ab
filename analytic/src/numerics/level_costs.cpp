#include "numerics/level_costs.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/work.hpp"
#include "stockproof/errors.hpp"

namespace stockproof::detail {

constexpr std::string_view kLevelsTask = "the search for the best policy";

Quantity floor_level(double level) {
  return static_cast<Quantity>(std::floor(std::clamp(level, -1e15, 1e15)));
}

Quantity LevelCosts::lowest(double cost) const {
  if (lost_sales) return 1;
  if (backorder == 0) return 0;
  const double with_shortage = std::min(0.0, mean_demand - (cost - all_short) / backorder);
  return floor_level(std::max(mean_demand - cost / backorder, with_shortage));
}

Quantity LevelCosts::highest(double cost) const {
  return floor_level(mean_demand + cost / holding) + 1;
}

Quantity LevelCosts::valley() const {
  const Quantity least = lost_sales ? 1 : 0;
  Quantity level = std::max(least, floor_level(mean_demand));
  Work work(kLevelsTask);
  for (; holding > 0 && at(level + 1) < at(level); ++level) work.spend(2 * kWork);
  for (; level > least && at(level - 1) < at(level); --level) work.spend(2 * kWork);
  return level;
}

Window LevelCosts::grow(double fixed, std::optional<Quantity> low) const {
  const Quantity seed = low ? *low + 1 : valley();
  Window window{seed - 1, seed};
  Work work(kLevelsTask);
  for (double total = fixed + at(seed);; work.spend(3 * kWork)) {
    // With no backorder cost G is flat from 0 down, and would draw the window on for ever.
    const bool floored = low || (backorder == 0 && window.low < 1);
    const double below = floored ? HUGE_VAL : at(window.low);
    const double above = at(window.high + 1);
    const double next = std::min(below, above);
    const auto width = static_cast<double>(window.width());
    if (!improves(next, total / width)) return window;
    require_room(width, kLevelsTask);
    total += next;
    if (above <= below) {
      ++window.high;
    } else {
      --window.low;
    }
  }
}

std::vector<double> LevelCosts::from(Quantity first, Quantity last) const {
  const auto count = static_cast<double>(last - first + 1);
  require_room(count, kLevelsTask);
  spend(kWork * count, kLevelsTask);
  std::vector<double> costs(last - first + 1);
  for (Quantity level = last; level >= first; --level) costs[level - first] = at(level);
  return costs;
}

double LevelCosts::worth_beating(double cost) const {
  return backorder > 0 || lost_sales ? cost : std::min(cost, all_short);
}

void LevelCosts::require_holding_cost() const {
  if (holding > 0) return;
  throw NoFiniteOptimum(
      "with no holding cost, more stock is never worse. Give costs.holding, or "
      "hold the top level with --fix");
}

void LevelCosts::require_finite_optimum(double best_cost) const {
  if (backorder > 0 || lost_sales || !improves(all_short, best_cost)) return;
  throw NoFiniteOptimum(
      "with no backorder cost per unit of time, it is cheapest to put off "
      "ordering for ever. Give costs.backorder, or hold the reorder point with --fix");
}

LevelTable::LevelTable(const LevelCosts& levels, double cost, std::optional<Quantity> low)
    : first(low ? *low + 1 : levels.lowest(cost)),
      costs(levels.from(first, std::max(first, levels.highest(cost)))) {
  narrow(cost, !low);
}

void LevelTable::narrow(double cost, bool from_below) {
  const auto within = [&](double level_cost) { return level_cost <= cost * (1 + 1e-12); };
  while (costs.size() > 1 && !within(costs.back())) costs.pop_back();
  if (!from_below) return;
  const auto kept = std::find_if(costs.begin(), costs.end() - 1, within);
  first += kept - costs.begin();
  costs.erase(costs.begin(), kept);
}

}  // namespace stockproof::detail
