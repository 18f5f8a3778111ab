#pragma once

#include "stockproof/detail/simulator.hpp"

namespace stockproof::detail {

/// About how many nanoseconds an event takes, on average, to within a factor of two.
double work_per_event(const Scenario& scenario, const Simulator& simulator);

/// Whether a simulation must follow the shelf life of each unit.
bool draws_each_life(const Node& node);

}  // namespace stockproof::detail
