#pragma once

#include "numerics/poisson_counts.hpp"

namespace stockproof::detail {

/// The network solvers drop masses below this.
constexpr double kSmallestMass = 1e-18;

MassRun binomial_masses(Quantity trials, double chance);

/// The count plus an independent one that is uniform from 0 to `width` - 1.
MassRun with_uniform(const MassRun& count, Quantity width);

/// `sum` grows to cover `part`.
void add_scaled(MassRun& sum, const MassRun& part, double weight);

void trim_ends(MassRun& run);

}  // namespace stockproof::detail
