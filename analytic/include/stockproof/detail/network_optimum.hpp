#pragma once

#include <optional>

#include "stockproof/optimize.hpp"

namespace stockproof::detail {

/// As `optimize`, for a network whose customers must also have this fill rate in all.
Optimum optimize_network(const Scenario& scenario, const OptimizeOptions& options,
                         std::optional<double> min_fill_rate);

}  // namespace stockproof::detail
