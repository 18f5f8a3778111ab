#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "search/searches.hpp"
#include "stockproof/detail/demand_source.hpp"
#include "stockproof/detail/names.hpp"
#include "stockproof/detail/periods.hpp"
#include "stockproof/detail/policy_table.hpp"
#include "stockproof/detail/tree.hpp"

namespace stockproof {
namespace {

bool has_table_policy(const Scenario& scenario) {
  return std::ranges::any_of(
      scenario.nodes, [](const Node& node) { return node.policy.type == PolicyType::kOptimal; });
}

void check_options(const Scenario& scenario, const SearchOptions& options, bool forced) {
  if (detail::replay_length(scenario)) {
    throw InputError("demand",
                     "is a trace, and a policy tuned to one history would flatter itself. Optimize "
                     "for the model that fit gives, and then simulate that policy on the trace");
  }
  if (forced && has_table_policy(scenario)) {
    throw InputError("--method",
                     "simulation searches a policy's parameters, and an optimal table has none; "
                     "use a type such as base_stock");
  }
  if (!options.min_fill_rate) return;
  if (!(*options.min_fill_rate > 0 && *options.min_fill_rate < 1)) {
    throw InputError("--min-fill-rate",
                     fmt::format("must be a share between 0 and 1, such as 0.95; got {:g}",
                                 *options.min_fill_rate));
  }
  if (!forced && !options.optimize.method.empty())
    throw InputError("--min-fill-rate",
                     "a method sets the policy by its own rule; leave out one of the two");
  if (has_table_policy(scenario))
    throw InputError("--min-fill-rate",
                     "needs a policy with parameters, and an optimal table has none");
}

// Units per time.
double most_supplied(const Node& node) {
  if (const auto* machine = std::get_if<MachineSupply>(&node.supply.source)) {
    const std::optional<Outages>& outages = node.supply.outages;
    return 1 / mean(machine->production_time) /
           (outages ? 1 + mean(outages->downtime) / mean(outages->uptime) : 1);
  }
  const std::optional<double> period = detail::review_period(node);
  return period && node.policy.max_order ? static_cast<double>(*node.policy.max_order) / *period
                                         : HUGE_VAL;
}

// A large enough starting stock would meet any target for as long as a sample lasts.
void require_capacity(const Scenario& scenario, double target) {
  const detail::Tree tree(scenario);
  std::vector<double> drawn(scenario.nodes.size());  // by one copy, if no sale were lost
  double demanded = 0;
  double served = 0;
  for (std::size_t left = tree.top_down.size(); left-- > 0;) {
    const std::size_t i = tree.top_down[left];
    const Node& node = scenario.nodes[i];
    const double own = unit_rate(node.demand);
    drawn[i] = std::min(drawn[i] + own, most_supplied(node));
    demanded += static_cast<double>(tree.copies[i]) * own;
    if (const auto supplier = detail::supplier_of(node)) {
      drawn[*supplier] += static_cast<double>(node.count) * drawn[i];
    } else {
      served += static_cast<double>(tree.copies[i]) * drawn[i];
    }
  }
  if (served > target * demanded) return;
  throw NoAnswer(
      fmt::format("no policy has a fill rate of {:g}: in the long run, supply can meet only {:.6g} "
                  "of the demand",
                  target, served / demanded));
}

}  // namespace

void detail::require_opposing_costs(const Scenario& scenario, const PolicySpace& space,
                                    bool has_target) {
  const auto any_node = [&](const auto& test) { return std::ranges::any_of(scenario.nodes, test); };
  if (space.size() == 0) return;
  if (!any_node([](const Node& node) {
        return node.costs.holding > 0 ||
               (node.shelf_life && node.costs.waste + node.costs.unit > 0);
      }))
    throw NoFiniteOptimum("with no holding cost, more stock is never worse. Give costs.holding");
  if (!has_target &&
      !any_node([](const Node& node) { return node.costs.backorder + node.costs.shortage > 0; })) {
    throw NoFiniteOptimum(
        "running short costs nothing, so less stock is never worse. Give costs.backorder, "
        "costs.shortage or --min-fill-rate");
  }
}

std::optional<std::vector<Policy>> detail::own_policies(const Scenario& scenario) {
  std::vector<Policy> policies;
  for (const Node& node : scenario.nodes) {
    if (!is_complete(node.policy)) return std::nullopt;
    policies.push_back(node.policy);
  }
  return policies;
}

BestPolicy best_policy(const Scenario& scenario, const SearchOptions& options,
                       const engine::Control& control) {
  const OptimizeOptions& exact = options.optimize;
  const bool forced = detail::fold_name(exact.method) == "simulation" ||
                      detail::fold_name(exact.solver) == "simulation";
  check_options(scenario, options, forced);
  if (options.min_fill_rate) require_capacity(scenario, *options.min_fill_rate);
  if (forced) return detail::search_by_simulation(scenario, options, control);
  std::string reason;
  try {
    if (options.min_fill_rate) return detail::search_for_service(scenario, options, control);
    return optimize(scenario, exact);
  } catch (const detail::NoFiniteOptimum&) {
    throw;
  } catch (const NoAnswer& refusal) {
    if (!exact.method.empty() || !exact.solver.empty() || has_table_policy(scenario) ||
        control.stopped())
      throw;
    reason = detail::first_clause(refusal.what());
  }
  SimulatedOptimum optimum = detail::search_by_simulation(scenario, options, control);
  optimum.simulation.notes.push_back(fmt::format("The search used simulation: {}.", reason));
  return optimum;
}

const std::vector<Policy>& policies_of(const BestPolicy& best) {
  return std::visit(
      [](const auto& optimum) -> const auto& { return optimum.policies; }, best);
}

Scenario with_policies(Scenario scenario, const std::vector<Policy>& policies) {
  for (std::size_t i = 0; i < policies.size(); ++i) scenario.nodes.at(i).policy = policies[i];
  scenario.claims.clear();
  return scenario;
}

}  // namespace stockproof
