#pragma once

#include "stockproof/simulate.hpp"

namespace stockproof::detail {

/// The scenario's run, made to fit any history that it replays. Throws InputError.
RunSettings run_within_history(const Scenario& scenario);

/// Removes the intervals that a replay cannot have, and writes its notes.
void describe_replay(const Scenario& scenario, Simulation& simulation);

}  // namespace stockproof::detail
