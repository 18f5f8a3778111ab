#include "seasonal/positions.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "numerics/krylov.hpp"
#include "numerics/work.hpp"
#include "seasonal/seasons.hpp"
#include "stockproof/detail/policy_table.hpp"

namespace stockproof::detail {
namespace {

constexpr std::string_view kPositionsTask = "the distribution of the position";

// What lies outside is moved to the nearer end, and counted.
std::vector<double> within(const MassRun& positions, Quantity low, Quantity high, double& outside) {
  require_room(static_cast<double>(high - low), kPositionsTask);
  std::vector<double> chances(high - low + 1);
  outside = 0;
  for_each_position(positions, [&](Quantity position, double chance) {
    chances[std::clamp(position, low, high) - low] += chance;
    outside += position < low || position > high ? chance : 0;
  });
  return chances;
}

MassRun without_empty_ends(Quantity first, const std::vector<double>& chances) {
  auto from = chances.begin();
  auto to = chances.end();
  while (to - from > 1 && *from == 0) ++from;
  while (to - from > 1 && to[-1] == 0) --to;
  return {first + (from - chances.begin()), {from, to}};
}

}  // namespace

MassRun after_moves(const MassRun& positions, const std::function<Quantity(Quantity)>& moved) {
  spend(100 + 12 * static_cast<double>(positions.masses.size()), kPositionsTask);
  std::vector<Mass> ends;
  ends.reserve(positions.masses.size());
  for_each_position(positions, [&](Quantity position, double chance) {
    ends.push_back({moved(position), chance});
  });
  if (ends.empty()) return positions;
  const auto [lowest, highest] = std::ranges::minmax(ends, {}, &Mass::value);
  require_room(static_cast<double>(highest.value - lowest.value), kPositionsTask);
  MassRun after{lowest.value, std::vector<double>(highest.value - lowest.value + 1)};
  for (const auto& [position, chance] : ends) after.masses[position - after.first] += chance;
  return after;
}

MassRun after_orders(const MassRun& positions, const PositionRule& rule, Rates& rates) {
  return after_moves(positions, [&](Quantity position) {
    const Quantity order = rule.order_at(position);
    if (order > 0) rates.orders += positions.at(position);
    rates.units_ordered += positions.at(position) * static_cast<double>(order);
    return position + order;
  });
}

MassRun negated(MassRun count) {
  std::ranges::reverse(count.masses);
  return {1 - count.end(), std::move(count.masses)};
}

MassRun after_demand(const MassRun& positions, const MassRun& fall) {
  return convolve(positions, fall, 1e-20);
}

MassRun long_run_positions(const Node& node, const std::function<MassRun(MassRun)>& cycle) {
  const MassRun first = cycle({initial_position(node), {1.0}});
  MassRun start = cycle(first);
  double change = 0;
  for (Quantity position = std::min(first.first, start.first);
       position < std::max(first.end(), start.end()); ++position)
    change += std::abs(start.at(position) - first.at(position));
  if (change < 1e-11) return start;  // a long cycle forgets its start
  // A lot may last many cycles, and then the position has yet to fall to a reorder point.
  std::optional<Quantity> reorder_point;
  for (const Policy& entry : entries_of(node.policy))
    reorder_point = std::max(reorder_point, entry.reorder_point);
  Quantity low = std::min(start.first, reorder_point.value_or(start.first));
  Quantity high = std::max(start.end(), top_level(node.policy));
  // Some of these end beyond the rest, and show how far.
  const MassRun reach = cycle({low, std::vector<double>(high - low + 1, 1.0)});
  low = std::min(low, reach.first);
  high = std::max(high, reach.end());
  while (true) {
    double outside = 0;
    const auto step = [&](const std::vector<double>& chances) {
      return within(cycle(without_empty_ends(low, chances)), low, high, outside);
    };
    const std::vector<double> chances = long_run_mean(step, within(start, low, high, outside));
    if (std::abs(outside) < 1e-13) return without_empty_ends(low, chances);
    const Quantity width = high - low + 1;
    if (chances.front() > chances.back()) {
      low -= width;
    } else {
      high += width;
    }
  }
}

}  // namespace stockproof::detail
