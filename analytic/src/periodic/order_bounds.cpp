// With lost sales, two arguments about the last unit of an order bound some optimal policy. Say the
// unit cannot be sold within t periods of its arrival unless some demand D(t) reaches n: either n
// is the order and D counts from its arrival (or the position, and D counts from now, for stock
// that keeps).
//
// Leave it out. That loses at most one sale, and none if it would have expired. It saves the unit
// cost, the holding until D reaches n, and the waste.
//
// Order it a period later, if orders are free and uncapped and stock keeps. Unless D(1) reaches n,
// that saves a period's holding. Otherwise it may lose a sale and leave a spare unit, which is held
// until it is sold or a later order, a unit short, arrives.

//
// With packs, the first argument holds for the last whole pack of an order.

#include "periodic/order_bounds.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/level_costs.hpp"
#include "numerics/work.hpp"
#include "textbook/safety_stock.hpp"

namespace stockproof::detail {
namespace {

// The largest n for which `pays`, which never turns true again once it is false; or else 0.
template <class Pays>
Quantity last_that_pays(const Pays& pays) {
  Quantity high = 1;
  for (; pays(high); high *= 2) require_room(static_cast<double>(high), "the optimal policy");
  Quantity low = high / 2;
  while (high - low > 1) {
    const Quantity middle = (low + high) / 2;
    (pays(middle) ? low : high) = middle;
  }
  return low;
}

Quantity bound_by_leaving_out(const PeriodSystem& system, Quantity periods_before) {
  const Costs& costs = system.node().costs;
  std::vector<CountDistribution> demands{demand_over(periods_before + 1, system.demand())};
  return last_that_pays([&](Quantity n) {
    double saving = costs.unit;
    for (Quantity age = 1; saving < costs.shortage; ++age) {
      if (age > std::ssize(demands))
        demands.push_back(plus_demand(demands.back(), system.demand()));
      const double unsold = 1 - demands[age - 1].at(n).empty;
      if (age == system.life())
        return saving + costs.waste * unsold < costs.shortage * (1 - unsold);
      if (unsold < 1e-12) return true;
      saving += costs.holding * unsold;
      require_room(static_cast<double>(age * std::ssize(demands.back().masses())),
                   "bounding the orders");
    }
    return false;
  });
}

Quantity bound_by_delaying(const PeriodSystem& system, Quantity periods_before, Quantity position) {
  const Costs& costs = system.node().costs;
  double square = 0;
  for (const auto& [units, chance] : system.demand())
    square += chance * std::pow(static_cast<double>(units), 2);
  const double mean = system.mean_demand();
  // Lorden's bound on the time to sell the whole position, and a lead time before and after.
  const double held = static_cast<double>(position + 1) / mean + square / (mean * mean) +
                      static_cast<double>(2 * system.lead() + 1);
  const CountDistribution demand = demand_over(periods_before + 1, system.demand());
  return last_that_pays([&](Quantity n) {
    const double sold = demand.at(n).empty;
    return sold * (costs.shortage + costs.holding * held) >= (1 - sold) * costs.holding;
  });
}

Quantity quantile(const PeriodSystem& system, Quantity periods, double tail) {
  const CountDistribution demand = demand_over(periods, system.demand());
  return last_that_pays([&](Quantity n) { return demand.at(n).empty > tail; });
}

}  // namespace

OrderBounds order_bounds(const PeriodSystem& system) {
  const Node& node = system.node();
  const Costs& costs = node.costs;
  const std::optional<Quantity> cap = system.largest_order();
  const Packs& packs = system.packs();
  const Quantity slots = system.life() + system.lead();
  if (!system.lost_sales()) {
    const double lot = system.life() == 0 && costs.holding > 0
                           ? economic_quantity(system.mean_demand(), costs.order, costs.holding)
                           : 0;
    const Quantity order = cap.value_or(packs.raise(
        quantile(system, std::max<Quantity>(system.life(), 1), 1e-9) + floor_level(2 * lot)));
    const Quantity backlog = quantile(system, system.lead() + 2, 1e-12) + 2 * order;
    return {order, system.life() > 0 ? order * slots : backlog, backlog, false};
  }
  if (system.life() > 0) {
    const Quantity order =
        std::min(packs.raise(bound_by_leaving_out(system, 0)), cap.value_or(Quantity{1} << 40U));
    return {order, order * slots};
  }
  if (costs.holding == 0 && costs.shortage > costs.unit) {
    throw NoFiniteOptimum("with no holding cost, more stock is never worse. Give costs.holding");
  }
  Quantity position = bound_by_leaving_out(system, system.lead());
  if (position > 0) position += packs.smallest - 1;
  Quantity order = std::min(packs.raise(bound_by_leaving_out(system, 0)), cap.value_or(position));
  if (costs.order == 0 && !cap && !packs.bind() && position > 0) {
    for (int pass = 0; pass < 3; ++pass)
      position = std::min(position, bound_by_delaying(system, system.lead(), position));
    order = std::min(order, bound_by_delaying(system, 0, position));
  }
  return {std::min(order, position), position};
}

}  // namespace stockproof::detail
