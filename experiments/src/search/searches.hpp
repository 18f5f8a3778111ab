#pragma once

#include <optional>
#include <vector>

#include "search/policy_space.hpp"
#include "search/targets.hpp"
#include "stockproof/search.hpp"

namespace stockproof::detail {

/// What a search is asked. The scenario and the options must outlive it.
struct Problem {
  /// Throws InputError for a name in `--fix` or `--free` that it cannot follow.
  Problem(const Scenario& given, const SearchOptions& asked, bool is_static = false);

  const Scenario& scenario;
  const SearchOptions& options;
  Scenario open;  ///< less the parameters that are to be chosen
  Targets targets;
  bool free_cap;
  bool by_period;  ///< each free parameter is wanted for each period
};

/// A search on a solver's costs, for what its own optimiser cannot do: targets and a free cap.
/// Throws NoAnswer if no solver applies, or if the open budget of work is too small.
Optimum search_exact_costs(const Problem& problem, const engine::Control& control);

/// As `best_policy` for a single node with no schedule, with this share of its budget of work.
Policy quick_policy(const Scenario& scenario, double share);

/// Throws NoAnswer for a feature that the searches by simulation do not support.
void require_searchable_features(const Scenario& scenario);

/// For a single node. The budget is in units of work, of about a nanosecond.
SimulatedOptimum search_by_simulation(const Problem& problem, double budget,
                                      const engine::Control& control);

/// The same for a scenario of several nodes, with their targets and the system's.
SimulatedOptimum search_network_by_simulation(const Problem& problem, double budget,
                                              const engine::Control& control);

/// The best policy of the scenario's own type, with a table of the best of each kind that fits.
BestPolicy compare_kinds(const Scenario& scenario, SearchOptions options,
                         const engine::Control& control);

/// Throws NoFiniteOptimum where the costs alone show that more stock, or less, is always better.
void require_opposing_costs(const Scenario& scenario, bool has_target);

/// Throws NoAnswer if the supply is too slow for any policy to have this fill rate.
void require_capacity(const Scenario& scenario, double fill_rate);

/// The scenario's own policies, if they are complete.
std::optional<std::vector<Policy>> own_policies(const Scenario& scenario);

}  // namespace stockproof::detail
