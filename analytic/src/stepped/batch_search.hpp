#pragma once

#include "numerics/level_costs.hpp"
#include "stepped/steps.hpp"
#include "window/window.hpp"

namespace stockproof::detail {

/// The proven best (r,Q) from the default initial stock, for the cost
///
///   (fixed E[min(step, Q)] + G(r + 1) + ... + G(r + Q)) / Q.
///
/// One order may hold several batches, so the order cost is not the constant that Federgruen and
/// Zheng's search needs. G need not be unimodal.
Window best_batch_window(const LevelCosts& levels, const Steps& steps, double fixed,
                         const WindowLimits& limits);

}  // namespace stockproof::detail
