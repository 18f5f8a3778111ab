#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "search/search_runs.hpp"

namespace stockproof::detail {

struct Contest {
  std::vector<Point> candidates;  ///< the likeliest winner comes first
  /// The rivals that a leader must also meet, in round 1, 2, ...
  std::function<std::vector<Point>(const Point& leader, int round)> neighbours;
  /// It wins if the simulation is too noisy to show that another is better.
  std::optional<Point> favourite;
  double indifference = 0;  ///< a share of the cost
};

struct Selection {
  Point winner;
  bool complete = false;
  bool meets_targets = false;  ///< with the selection's confidence
  /// With that confidence, no candidate is cheaper by more than this share.
  std::optional<double> gap_bound;
  std::optional<double> cost;  ///< the most that the winner may cost, with that confidence
  std::size_t compared = 0;    ///< 0 if only the level was in question
};

/// Runs the candidates side by side, on fresh and larger samples, until the winner is within the
/// indifference of the best or the budget is spent.
Selection select_best(const PolicySpace& space, const Targets& targets, const Contest& contest,
                      SearchRuns& runs);

}  // namespace stockproof::detail
