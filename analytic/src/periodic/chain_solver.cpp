#include <fmt/format.h>

#include "periodic/parameter_search.hpp"
#include "periodic/policy_chain.hpp"
#include "periodic/short_lead_times.hpp"
#include "periodic/value_iteration.hpp"
#include "solver.hpp"
#include "stockproof/detail/policy_table.hpp"
#include "stockproof/detail/resolution.hpp"

namespace stockproof::detail {
namespace {

Solution evaluate_chain(const Scenario& scenario, bool with_distribution) {
  const Node& node = scenario.nodes.front();
  const ChainResult result = solve_policy(PeriodSystem(node), node.policy, with_distribution);
  Solution solution{{result.rates},
                    {{"states", static_cast<double>(result.states)},
                     {"residual", result.residual},
                     {"truncation_error", result.truncation_error}}};
  solution.distribution = result.distribution;
  return solution;
}

Search optimal_table(const PeriodSystem& system) {
  const OrderBounds bounds = order_bounds(system);
  const IteratedValues values = iterate_values(system, bounds);
  const auto copies = static_cast<double>(system.node().count);
  Search search{.policies = {{.type = PolicyType::kOptimal, .table = values.table}},
                .details = {{"cost_lower_bound", copies * values.lower_bound},
                            {"cost_upper_bound", copies * values.upper_bound},
                            {"states_searched", static_cast<double>(values.states)},
                            {"iterations", static_cast<double>(values.iterations)}}};
  const auto amount = [&](Quantity steps) { return units_text(steps, system.node().resolution); };
  const std::string range = fmt::format(
      "Orders of up to {}{} were searched", amount(bounds.order),
      system.life() == 0 ? fmt::format(", and positions of up to {},", amount(bounds.position))
                         : "");
  if (!bounds.proven) {
    search.optimality = Optimality::kLocal;
    search.notes.push_back(fmt::format(
        "{}, with the backlog cut off at {}. The result and its bounds rest on those limits.",
        range, amount(bounds.backlog)));
  } else if (bounds.order == system.largest_order()) {
    search.notes.push_back(range + ". That is max_order; a larger one may cost less.");
  } else {
    search.notes.push_back(range + "; no optimal policy needs more.");
  }
  if (values.upper_bound - values.lower_bound > 1e-7 * values.upper_bound + 1e-10) {
    search.optimality = Optimality::kHeuristic;
    search.notes.emplace_back("The work limit came before the bounds on the optimal cost met.");
  }
  return search;
}

Search best_of_type(const PeriodSystem& system, const Policy& open) {
  const Node& node = system.node();
  if (is_complete(open)) return {{open}};
  if (const std::optional<Policy> best = best_by_formula(system, open)) return {{*best}};
  if (open.type != PolicyType::kOptimal) return search_parameters(system, open);
  if (!system.lost_sales() && node.costs.backorder == 0) {
    throw NoAnswer("the optimal policy with backorders needs costs.backorder");
  }
  return optimal_table(system);
}

void tabulate_types(const PeriodSystem& system, Search& search) {
  search.table_heading = "type";
  for (const PolicyType type : {PolicyType::kConstant, PolicyType::kBaseStock, PolicyType::kSS,
                                PolicyType::kMyopic, PolicyType::kOptimal}) {
    const bool every_period = system.node().policy.review_period.value_or(1) == 1;
    if (!every_period && (type == PolicyType::kMyopic || type == PolicyType::kOptimal)) continue;
    try {
      const Policy best =
          (type == system.node().policy.type ? search : best_of_type(system, {type}))
              .policies.front();
      search.table.push_back({std::string(name(type)), best,
                              cost_of(solve_policy(system, best).rates, system.node().costs)});
    } catch (const NoAnswer& reason) {
      search.notes.push_back(fmt::format("No row for {}: {}.", name(type), reason.what()));
    }
  }
}

Search search_chain(const Scenario& scenario, std::string_view method) {
  const Node& node = scenario.nodes.front();
  const PeriodSystem system(node);
  Search search = best_of_type(system, node.policy);
  if (method == "all") tabulate_types(system, search);
  return search;
}

}  // namespace

Solver periodic_chain_solver() {
  return {"periodic-chain", PeriodSystem::assumptions(), evaluate_chain, search_chain, {"all"}};
}

}  // namespace stockproof::detail
