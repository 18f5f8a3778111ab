#pragma once

#include <span>
#include <vector>

#include "numerics/count_distribution.hpp"
#include "stockproof/detail/distribution_math.hpp"

namespace stockproof::detail {

struct MassRun {
  Quantity first = 0;
  std::vector<double> masses;
};

/// The Poisson masses that are at least `cut` times the largest, scaled to add up to 1.
MassRun poisson_masses(double mean, double cut);

CountDistribution poisson_count(double mean);

/// The total of a Poisson number of positive `sizes`, tabulated at least up to `level`.
CountDistribution compound_poisson_count(double mean_count, const QuantityMasses& sizes,
                                         Quantity level);

/// The masses of a rounded draw, given that it is not 0.
QuantityMasses positive_masses(const Distribution& distribution);

double mean_of(std::span<const Mass> masses);

}  // namespace stockproof::detail
