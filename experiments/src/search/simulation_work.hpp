#pragma once

#include "stockproof/detail/simulator.hpp"

namespace stockproof::detail {

/// About how many nanoseconds an event takes, on average, to within a factor of two.
double work_per_event(const Scenario& scenario, const Simulator& simulator);

}  // namespace stockproof::detail
