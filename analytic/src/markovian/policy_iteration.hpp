#pragma once

#include <optional>

#include "markovian/heuristics.hpp"
#include "markovian/modulated_model.hpp"

namespace stockproof::detail {

struct IteratedPolicy {
  StateWindows windows;
  /// No policy of any form, at any positions, has a lower cost. Empty if that was not shown.
  std::optional<double> lower_bound;
  Window range;  ///< the positions that were searched
};

/// Policy iteration on (position, state) from `start`, of which the ends that are not free are
/// held.
IteratedPolicy iterate_policy(const ModulatedModel& model, const StateWindows& start,
                              FreeLevels free_levels);

}  // namespace stockproof::detail
