#pragma once

#include <vector>

#include "stockproof/frontend/sheet.hpp"
#include "stockproof/validate.hpp"

namespace stockproof::detail {

/// Each adds a table of the metrics by period, if there are any, and names the worst period. A
/// single node's `policy` has a column for each parameter that varies.
void add_periods(const Scenario& scenario, const Policy& policy,
                 const std::vector<PeriodMetrics<double>>& periods, Sheet& sheet);
void add_periods(const Scenario& scenario, const Policy& policy,
                 const std::vector<PeriodMetrics<Estimate>>& periods, Sheet& sheet);
void add_periods(const Scenario& scenario, const Validation& validation, Sheet& sheet);

}  // namespace stockproof::detail
