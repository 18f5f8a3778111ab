#pragma once

#include "stockproof/distribution.hpp"
#include "window/window_model.hpp"

namespace stockproof::detail {

/// The number of Poisson arrivals during a random time, to `terms` terms, or fewer if the rest is
/// negligible.
CountTail arrivals_during(const Distribution& time, double rate, Quantity terms);

}  // namespace stockproof::detail
