#pragma once

#include "numerics/level_costs.hpp"
#include "stepped/steps.hpp"
#include "window/window.hpp"

namespace stockproof::detail {

/// The proven best (s,S) when the position falls by these steps, for the cost
///
///   (fixed + sum of m(j) G(S - j)) / (sum of m(j)),   j from 0 to S - s - 1,
///
/// where m are their renewal masses. G need not be unimodal.
Window best_renewal_window(const LevelCosts& levels, Steps& steps, double fixed,
                           const WindowLimits& limits);

}  // namespace stockproof::detail
