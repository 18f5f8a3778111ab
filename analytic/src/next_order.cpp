#include "stockproof/next_order.hpp"

#include <algorithm>

#include "periodic/order_costs.hpp"
#include "seasonal/seasons.hpp"
#include "solver.hpp"
#include "stockproof/detail/periods.hpp"
#include "stockproof/detail/policy_table.hpp"

namespace stockproof {

NextOrder next_order(const Scenario& scenario) {
  if (const auto feature = detail::feature_beyond_solvers(scenario))
    throw NoAnswer("next-order does not apply to " + std::string(*feature));
  detail::Assumptions assumptions = detail::PeriodSystem::assumptions();
  assumptions.supported = assumptions.supported + detail::kAnyTimetable;
  if (const auto broken = assumptions.first_broken_by(scenario))
    throw NoAnswer("next-order " + *broken);
  const Node& node = scenario.nodes.front();
  if (detail::review_period(node) != 1) throw NoAnswer("next-order needs a review every period");
  const detail::Seasons seasons(node);
  const detail::PeriodSystem& system = seasons.system(0);
  const detail::Ages stock = system.initial_stock(node.policy);
  const std::vector<Quantity>& pipeline = node.initial.pipeline;

  NextOrder result{cheapest(system, order_outcomes(system, stock, pipeline), system.packs())};
  if (detail::is_complete(node.policy))
    result.policy_quantity = policy_order(system, node.policy, stock, pipeline);
  const detail::Packs& packs = system.packs();
  const Quantity wanted =
      packs.raise(std::max({2 * result.best.quantity, result.best.quantity + 10,
                            packs.smallest + packs.multiple, result.policy_quantity.value_or(0)}));
  const Quantity listed = std::min(wanted, node.policy.max_order.value_or(wanted));
  result.outcomes = order_outcomes(system, stock, pipeline, listed);
  result.outcomes.resize(listed + 1);
  std::erase_if(result.outcomes,
                [&](const OrderOutcome& row) { return !packs.permit(row.quantity); });
  const auto put_in_units = [&](OrderOutcome& row) {
    for (double* amount : {&row.holding, &row.shortage, &row.backorders, &row.waste})
      *amount *= node.resolution;
  };
  put_in_units(result.best);
  std::ranges::for_each(result.outcomes, put_in_units);
  result.notes = scenario.notes;
  if (node.planning_horizon)
    result.notes.emplace_back(
        "The order's costs are counted past the end of the planning horizon, with no salvage; "
        "optimize allows for both.");
  if (detail::varies_in_time(node) && !scenario.start && !node.planning_horizon)
    result.notes.emplace_back(
        "The schedules have no date, so their first entries are taken to be today's.");
  return result;
}

}  // namespace stockproof
