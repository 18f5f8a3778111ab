#include "stockproof/optimize.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "solver.hpp"
#include "stockproof/detail/names.hpp"
#include "stockproof/detail/network_optimum.hpp"
#include "stockproof/detail/numbers.hpp"
#include "stockproof/detail/policy_table.hpp"
#include "stockproof/detail/resolution.hpp"
#include "textbook/textbook_policy.hpp"

namespace stockproof {
namespace {

constexpr std::string_view kTextbook = "textbook";

std::string_view choose_method(const detail::Solver& solver, const OptimizeOptions& options) {
  if (options.method.empty()) return {};
  std::vector<std::string_view> methods = solver.methods;
  methods.push_back(kTextbook);
  const std::optional<std::size_t> index = detail::find_name(options.method, methods);
  if (!index) throw InputError("--method", detail::unknown_name("method", options.method, methods));
  if (!options.fixed.empty() && !solver.holds_order_quantities)
    throw InputError("--fix", "a method sets every parameter; leave out --fix or --method");
  return methods[*index];
}

// Searches choose a type's own parameters; its settings stay as the scenario has them.
Policy with_settings_of(const Policy& own, Policy found) {
  if (!found.schedule.empty()) return found;  // its entries were made from the scenario's
  for (const detail::PolicyParameter& setting : detail::policy_settings())
    copy_parameter(setting, own, found);
  return found;
}

double cost_with(const detail::Solver& solver, Scenario scenario, const Policy& policy) {
  Node& node = scenario.nodes.front();
  node.policy = with_settings_of(node.policy, policy);
  return analyze_with(solver, scenario, false).nodes.front().metrics.at(Metric::kCost);
}

detail::Search textbook_beside_optimum(const detail::Solver& solver, const Scenario& open) {
  if (open.nodes.size() > 1) throw NoAnswer("no textbook formula fits a network");
  const Policy textbook = detail::textbook_policy(open.nodes.front());
  detail::Search search{{textbook},
                        Optimality::kHeuristic,
                        "method",
                        {{std::string(kTextbook), textbook, cost_with(solver, open, textbook)}}};
  const detail::Search best = solver.search(open, {});
  search.table.push_back({best.optimality == Optimality::kProven ? "optimum" : "best found",
                          best.policies.front(), cost_with(solver, open, best.policies.front())});
  return search;
}

void complete_table(const Node& node, std::vector<Alternative>& table) {
  if (table.empty()) return;
  const double least = std::ranges::min(table, {}, &Alternative::cost).cost;
  for (Alternative& row : table) {
    row.policy = with_settings_of(node.policy, row.policy);
    if (const auto steps = detail::parse_number<Quantity>(row.label))  // the size of an order
      row.label = detail::units_text(*steps, node.resolution);
    row.gap = row.cost > least * (1 + 1e-11) ? row.cost / least - 1 : 0;
    row.cost *= static_cast<double>(node.count);
  }
}

// A schedule that the search replaces has no say in the choice of solver.
const detail::Solver& solver_for_search(const Scenario& scenario, const OptimizeOptions& options) {
  const bool scheduled = std::ranges::any_of(
      scenario.nodes, [](const Node& node) { return !node.policy.schedule.empty(); });
  return detail::choose_solver(scheduled ? detail::keep_only(scenario, options.fixed) : scenario,
                               options.solver);
}

// The scenario, less the parameters that are to be chosen.
Scenario open_for_search(const detail::Solver& solver, const Scenario& scenario,
                         const OptimizeOptions& options) {
  Scenario open = detail::keep_only(scenario, options.fixed);
  if (!solver.holds_order_quantities || (options.method.empty() && solver.search_network))
    return open;
  for (std::size_t i = 0; i < open.nodes.size(); ++i)
    open.nodes[i].policy.order_quantity = scenario.nodes[i].policy.order_quantity;
  return open;
}

Optimum optimum_from(const detail::Solver& solver, Scenario open, detail::Search search) {
  for (std::size_t i = 0; i < open.nodes.size(); ++i) {
    Policy& policy = open.nodes[i].policy;
    policy = search.policies[i] = with_settings_of(policy, search.policies[i]);
  }
  Optimum optimum{.policies = std::move(search.policies),
                  .analysis = analyze_with(solver, open, false),
                  .optimality = search.optimality,
                  .table_heading = std::move(search.table_heading),
                  .table = std::move(search.table)};
  std::vector<std::string>& notes = optimum.analysis.notes;
  notes.insert(notes.end(), search.notes.begin(), search.notes.end());
  std::vector<Detail>& details = optimum.analysis.details;
  details.insert(details.begin(), search.details.begin(), search.details.end());
  complete_table(open.nodes.front(), optimum.table);
  return optimum;
}

}  // namespace

std::string_view name(Optimality optimality) {
  switch (optimality) {
    case Optimality::kProven: return "proven";
    case Optimality::kLocal: return "local";
    case Optimality::kHeuristic: return "heuristic";
    case Optimality::kStatistical: return "statistical";
  }
  return {};
}

Optimum optimize(const Scenario& scenario, const OptimizeOptions& options) {
  const detail::Solver& solver = solver_for_search(scenario, options);
  const Scenario open = open_for_search(solver, scenario, options);
  const std::string_view method = choose_method(solver, options);
  Optimum optimum = optimum_from(
      solver, open,
      method == kTextbook ? textbook_beside_optimum(solver, open) : solver.search(open, method));
  if (method.empty()) detail::prefer_no_stock_if_cheaper(open, optimum);
  detail::add_current_cost(scenario, options.solver, optimum);
  return optimum;
}

Optimum detail::optimize_network(const Scenario& scenario, const OptimizeOptions& options,
                                 std::optional<double> min_fill_rate) {
  if (!min_fill_rate) return optimize(scenario, options);
  const Solver& solver = solver_for_search(scenario, options);
  if (solver.search_network == nullptr)
    throw NoAnswer(fmt::format("the solver {} cannot search for a fill rate", solver.name));
  const Scenario open = open_for_search(solver, scenario, options);
  Optimum optimum = optimum_from(solver, open, solver.search_network(open, min_fill_rate));
  optimum.analysis.notes.push_back(
      fmt::format("Only policies with a fill rate of {:g} or more were allowed.", *min_fill_rate));
  add_current_cost(scenario, options.solver, optimum);
  return optimum;
}

std::string detail::solver_for(const Scenario& scenario, const std::string& name) {
  return std::string(choose_solver(scenario, name).name);
}

void detail::add_current_cost(const Scenario& scenario, const std::string& solver,
                              Optimum& optimum) {
  if (!std::ranges::all_of(scenario.nodes, is_complete, &Node::policy)) return;
  try {
    optimum.current_cost = analyze(scenario, {solver}).metrics.at(Metric::kCost);
  } catch (const NoAnswer& reason) {
    optimum.analysis.notes.push_back(
        fmt::format("The scenario's own policy could not be costed: {}", reason.what()));
  }
}

}  // namespace stockproof
