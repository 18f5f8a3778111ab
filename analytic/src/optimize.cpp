#include "stockproof/optimize.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "solver.hpp"
#include "stockproof/detail/names.hpp"
#include "stockproof/detail/policy_table.hpp"

namespace stockproof {
namespace {

std::string_view choose_method(const detail::Solver& solver, const std::string& method) {
  if (method.empty()) return {};
  if (const auto index = detail::find_name(method, solver.methods)) return solver.methods[*index];
  throw InputError(
      "--method",
      solver.methods.empty()
          ? fmt::format("the solver {} has no methods to choose from; leave it out", solver.name)
          : detail::unknown_name("method", method, solver.methods));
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
  Scenario open = scenario;
  for (Node& node : open.nodes) node.policy = detail::keep_only(node.policy, options.fixed);
  const detail::Solver& solver = detail::choose_solver(open, options.solver);
  detail::Search search = solver.search(open, choose_method(solver, options.method));

  for (std::size_t i = 0; i < open.nodes.size(); ++i) open.nodes[i].policy = search.policies[i];
  Optimum optimum{.policies = std::move(search.policies),
                  .analysis = analyze_with(solver, open, false),
                  .optimality = search.optimality,
                  .table_heading = std::move(search.table_heading),
                  .table = std::move(search.table)};
  std::vector<std::string>& notes = optimum.analysis.notes;
  notes.insert(notes.end(), search.notes.begin(), search.notes.end());
  for (Alternative& row : optimum.table) row.cost *= static_cast<double>(open.nodes.front().count);

  if (std::ranges::all_of(scenario.nodes, detail::is_complete, &Node::policy)) {
    try {
      optimum.current_cost = analyze(scenario, {options.solver}).metrics.at(Metric::kCost);
    } catch (const NoAnswer& reason) {
      notes.push_back(
          fmt::format("The scenario's own policy could not be costed: {}", reason.what()));
    }
  }
  return optimum;
}

}  // namespace stockproof
