#pragma once

#include <optional>

#include "paired.hpp"
#include "search/policy_space.hpp"
#include "stockproof/search.hpp"

namespace stockproof::detail {

/// The cheapest policy that meets the target, on exact costs. Throws NoAnswer if no solver applies.
Optimum search_for_service(const Scenario& scenario, const SearchOptions& options,
                           const engine::Control& control);

SimulatedOptimum search_by_simulation(const Scenario& scenario, const SearchOptions& options,
                                      const engine::Control& control);

/// Throws NoFiniteOptimum where the costs alone show that more stock, or less, is always better.
void require_opposing_costs(const Scenario& scenario, const PolicySpace& space, bool has_target);

/// The scenario's own policies, if they are complete.
std::optional<std::vector<Policy>> own_policies(const Scenario& scenario);

struct Selection {
  Point winner;
  bool complete = false;
  bool meets_target = false;  ///< with the selection's confidence
};

/// Runs the candidates side by side, on fresh streams and twice as many at each look, until the
/// winner is within `indifference` (a share) of the best or `last_event` is near.
Selection select_best(const PolicySpace& space, std::vector<Point> candidates, RunSettings run,
                      double indifference, double min_fill_rate, std::uint64_t last_event,
                      ProgressMeter& progress);

}  // namespace stockproof::detail
