#pragma once

#include <span>
#include <vector>

#include "numerics/level_costs.hpp"
#include "stockproof/detail/distribution_math.hpp"
#include "window/window.hpp"

namespace stockproof::detail {

/// The chance that a running total of positive `steps` ever equals 0, 1, ... `count - 1`.
std::vector<double> renewal_masses(std::span<const Mass> steps, Quantity count);

/// The proven best (s,S) when the position falls by independent positive `steps`, for the cost
///
///   (fixed + sum of m(j) G(S - j)) / (sum of m(j)),   j from 0 to S - s - 1.
///
/// Zheng and Federgruen's bounds confine S and s + 1 to levels where G is at most the best cost.
/// Every pair within them is tried, so G need not be unimodal.
Window best_renewal_window(const LevelCosts& levels, std::span<const Mass> steps, double fixed,
                           const WindowLimits& limits);

}  // namespace stockproof::detail
