#pragma once

#include "periodic/period_system.hpp"
#include "solver.hpp"

namespace stockproof::detail {

/// The best parameters for a `constant`, `base_stock`, `sS` or `rQ` policy, by solving its chain.
Search search_parameters(const PeriodSystem& system, const Policy& open);

}  // namespace stockproof::detail
