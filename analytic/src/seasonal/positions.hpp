#pragma once

// The distribution of the inventory position, as orders raise it and demand lowers it.

#include <functional>

#include "numerics/poisson_counts.hpp"
#include "seasonal/position_rule.hpp"
#include "solver.hpp"

namespace stockproof::detail {

/// Calls visit(position, chance) for each that has a chance.
template <class Visit>
void for_each_position(const MassRun& positions, const Visit& visit) {
  for (Quantity position = positions.first; const double chance : positions.masses) {
    if (chance != 0) visit(position, chance);
    ++position;
  }
}

/// The positions once each has become `moved(position)`.
MassRun after_moves(const MassRun& positions, const std::function<Quantity(Quantity)>& moved);

/// Adds the orders, and the units in them, to `rates`.
MassRun after_orders(const MassRun& positions, const PositionRule& rule, Rates& rates);

/// Of minus a count.
MassRun negated(MassRun count);
/// `fall` is the negated demand.
MassRun after_demand(const MassRun& positions, const MassRun& fall);

/// Their long-run mean at the start of a cycle, from the node's initial position. `cycle` carries
/// them through one cycle, and must be linear.
MassRun long_run_positions(const Node& node, const std::function<MassRun(MassRun)>& cycle);

}  // namespace stockproof::detail
