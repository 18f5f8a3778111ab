#pragma once

#include <vector>

#include "stockproof/validate.hpp"

namespace stockproof::detail {

/// One row for each metric that both sides give: the system's, and in a network each node's.
std::vector<Comparison> compare_metrics(const Analysis& analysis, const Simulation& simulation);

}  // namespace stockproof::detail
