#include "stockproof/detail/network_optimum.hpp"

#include <fmt/format.h>

#include "solver.hpp"

namespace stockproof::detail {

Optimum optimize_network(const Scenario& scenario, const OptimizeOptions& options,
                         std::optional<double> min_fill_rate) {
  if (!min_fill_rate) return optimize(scenario, options);
  const Solver& solver = choose_solver(scenario, options.solver);
  if (solver.search_network == nullptr)
    throw NoAnswer(fmt::format("the solver {} cannot search for a fill rate", solver.name));
  Scenario open = open_for_search(scenario, options);
  const Search search = solver.search_network(open, min_fill_rate);
  for (std::size_t i = 0; i < open.nodes.size(); ++i) open.nodes[i].policy = search.policies[i];
  Optimum optimum{search.policies, analyze_with(solver, open, false), search.optimality};
  optimum.analysis.details = search.details;
  std::vector<std::string>& notes = optimum.analysis.notes;
  notes.insert(notes.end(), search.notes.begin(), search.notes.end());
  notes.push_back(
      fmt::format("Only policies with a fill rate of {:g} or more were allowed.", *min_fill_rate));
  add_current_cost(scenario, options.solver, optimum);
  return optimum;
}

}  // namespace stockproof::detail
