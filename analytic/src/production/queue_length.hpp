#pragma once

#include "numerics/count_distribution.hpp"
#include "stockproof/distribution.hpp"

namespace stockproof::detail {

/// The number in an M/G/1 queue, tabulated to cover `level`.
CountDistribution queue_length(const Distribution& service, double rate, Quantity level);

}  // namespace stockproof::detail
