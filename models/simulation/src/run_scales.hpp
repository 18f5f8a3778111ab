#pragma once

#include "stockproof/engine/model.hpp"
#include "stockproof/scenario.hpp"

namespace stockproof::detail {

/// Fills in what the inputs alone tell of how long a run must be: the model's event rate, time
/// scale and least total time. Throws InputError if the pending orders would not fit in memory.
void describe_scales(const Scenario& scenario, engine::Model& model);

}  // namespace stockproof::detail
