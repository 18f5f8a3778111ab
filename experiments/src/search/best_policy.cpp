// The choice between an exact answer and a search by simulation.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "search/searches.hpp"
#include "stockproof/detail/demand_source.hpp"
#include "stockproof/detail/names.hpp"
#include "stockproof/detail/network_optimum.hpp"
#include "stockproof/detail/timetable.hpp"
#include "stockproof/detail/tree.hpp"
#include "stockproof/detail/work_budget.hpp"

namespace stockproof {
namespace {

using detail::Problem;

// In units of about a nanosecond.
constexpr double kExactWork = 1e9;
constexpr double kSearchWork = 1.3e9;
constexpr double kLeastSearchWork = 0.8e9;
constexpr double kTimesMoreForNetwork = 8;
constexpr double kTimesMoreByPeriod = 4;

bool has_table_policy(const Scenario& scenario) {
  return std::ranges::any_of(
      scenario.nodes, [](const Node& node) { return node.policy.type == PolicyType::kOptimal; });
}

bool is_forced(const SearchOptions& options) {
  return detail::fold_name(options.optimize.method) == "simulation" ||
         detail::fold_name(options.optimize.solver) == "simulation";
}

// The solver for MMPP demand has a table of its own under that name, of its heuristics.
bool compares_kinds(const Scenario& scenario, const SearchOptions& options) {
  if (detail::fold_name(options.optimize.method) != "all" || scenario.nodes.size() > 1 ||
      !options.optimize.solver.empty())
    return false;
  try {
    return detail::solver_for(scenario, "") != "mmpp";
  } catch (const NoAnswer&) {
    return true;
  }
}

void check_options(const Scenario& scenario, const SearchOptions& options) {
  if (detail::replay_length(scenario)) {
    throw InputError("demand",
                     "is a trace, and a policy tuned to one history would flatter itself. Optimize "
                     "for the model that fit gives, and then simulate that policy on the trace");
  }
  if (is_forced(options) && has_table_policy(scenario)) {
    throw InputError("--method",
                     "simulation searches a policy's parameters, and an optimal table has none; "
                     "use a type such as base_stock");
  }
  if (is_forced(options) && options.exact)
    throw InputError("--exact", "a search by simulation is never exact; leave out one of the two");
  if (options.min_fill_rate && !(*options.min_fill_rate > 0 && *options.min_fill_rate < 1)) {
    throw InputError("--min-fill-rate",
                     fmt::format("must be a share between 0 and 1, such as 0.95; got {:g}",
                                 *options.min_fill_rate));
  }
  const bool has_node_target = std::ranges::any_of(scenario.nodes, detail::has_targets);
  if (!options.min_fill_rate && !has_node_target && options.free.empty()) return;
  const char* asked = options.min_fill_rate ? "--min-fill-rate"
                      : has_node_target     ? "service"
                                            : "--free";
  if (!options.optimize.method.empty() && !is_forced(options) && !compares_kinds(scenario, options))
    throw InputError(asked, "a method sets the policy by its own rule; leave out one of the two");
  if (has_table_policy(scenario))
    throw InputError(asked, "needs a policy with parameters, and an optimal table has none");
}

SimulatedOptimum simulate_search(const Problem& problem, double budget,
                                 const engine::Control& control) {
  detail::require_searchable_features(problem.scenario);
  return problem.scenario.nodes.size() > 1
             ? detail::search_network_by_simulation(problem, budget, control)
             : detail::search_by_simulation(problem, budget, control);
}

// The solvers' own optimisers give a schedule wherever anything varies.
bool has_own_optimiser(const Problem& problem) {
  if (!detail::varies_in_time(problem.open) || !problem.options.optimize.method.empty())
    return true;
  return problem.by_period &&
         detail::solver_for(problem.open, problem.options.optimize.solver) != "seasonal-poisson";
}

Optimum solve(const Problem& problem, const engine::Control& control) {
  if (problem.scenario.nodes.size() > 1) {
    return detail::optimize_network(problem.scenario, problem.options.optimize,
                                    problem.options.min_fill_rate);
  }
  if (problem.targets.empty() && !problem.free_cap && has_own_optimiser(problem))
    return optimize(problem.scenario, problem.options.optimize);
  return detail::search_exact_costs(problem, control);
}

Optimum solve_at_any_cost(const Problem& problem, const engine::Control& control) {
  const detail::WorkBudget budget = detail::WorkBudget::unlimited([&](double spent) {
    if (control.on_progress) control.on_progress({.solver_steps = spent});
  });
  return solve(problem, control);
}

BestPolicy solve_or_search(const Problem& problem, double scale, const engine::Control& control) {
  std::string reason;
  double spent = 0;
  {
    const detail::WorkBudget budget(
        scale * kExactWork * (detail::varies_in_time(problem.open) ? kTimesMoreByPeriod : 1));
    try {
      return solve(problem, control);
    } catch (const detail::NoFiniteOptimum&) {
      throw;
    } catch (const detail::OverBudget&) {
      reason = "an exact answer would take longer, and --exact tries for one";
    } catch (const NoAnswer& refusal) {
      if (control.stopped()) throw;
      reason = detail::first_clause(refusal.what());
    }
    spent = budget.spent();
  }
  SimulatedOptimum optimum = simulate_search(
      problem, std::max(scale * kSearchWork - spent / 2, scale * kLeastSearchWork), control);
  optimum.simulation.notes.push_back(fmt::format("The search used simulation: {}.", reason));
  return optimum;
}

// For mmpp demand with no schedule, that is the name of one of the solver's own methods.
bool asks_for_static(const Scenario& scenario, const SearchOptions& options) {
  return detail::fold_name(options.optimize.method) == "static" && detail::varies_in_time(scenario);
}

}  // namespace

BestPolicy best_policy(const Scenario& scenario, const SearchOptions& options,
                       const engine::Control& control) {
  SearchOptions settled = options;
  const bool is_static = asks_for_static(scenario, options);
  if (is_static) settled.optimize.method.clear();
  if (is_static && has_table_policy(scenario))
    throw InputError("--method",
                     "static needs a policy with parameters, and an optimal table has none");
  check_options(scenario, settled);
  if (compares_kinds(scenario, settled)) return detail::compare_kinds(scenario, settled, control);
  const Problem problem(scenario, settled, is_static);
  if (const auto fill_rate = scenario.nodes.size() > 1
                                 ? settled.min_fill_rate
                                 : problem.open.nodes.front().service.fill_rate)
    detail::require_capacity(problem.open, *fill_rate);
  const double scale = scenario.nodes.size() > 1 ? kTimesMoreForNetwork : 1;
  if (is_forced(settled)) return simulate_search(problem, scale * kSearchWork, control);
  if (settled.exact) return solve_at_any_cost(problem, control);
  // Whoever names a solver or a method wants its answer, and no search can find a table.
  if (!settled.optimize.method.empty() || !settled.optimize.solver.empty() ||
      has_table_policy(scenario))
    return solve(problem, control);
  return solve_or_search(problem, scale, control);
}

Policy detail::quick_policy(const Scenario& scenario, double share) {
  const SearchOptions options;
  return policies_of(solve_or_search(Problem(scenario, options), share, {.threads = 1})).front();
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
