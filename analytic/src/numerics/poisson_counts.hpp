#pragma once

#include <span>
#include <vector>

#include "numerics/count_distribution.hpp"
#include "stockproof/detail/distribution_math.hpp"

namespace stockproof::detail {

/// Masses below this are dropped from the ends of a total of demands.
constexpr double kNegligibleMass = 1e-40;

struct MassRun {
  Quantity first = 0;
  std::vector<double> masses;

  [[nodiscard]] Quantity end() const { return first + std::ssize(masses); }
  [[nodiscard]] double at(Quantity count) const {
    return count >= first && count < end() ? masses[count - first] : 0;
  }
};

/// The sum of two independent counts, less the ends where no mass is above `cut`.
MassRun convolve(const MassRun& a, const MassRun& b, double cut = 1e-26);
/// The sum of this many independent copies of a count.
MassRun repeated(MassRun count, Quantity copies);
/// The same masses, with the gaps between them filled in.
MassRun as_run(std::span<const Mass> masses);
/// The masses of both, added.
MassRun overlay(const MassRun& a, const MassRun& b);

/// A count with P(K > k) = `beyond[k]`, and this much probability in all.
MassRun from_tail(const std::vector<double>& beyond, double total = 1);

/// The Poisson masses that are at least `cut` times the largest, scaled to add up to 1.
MassRun poisson_masses(double mean, double cut);

CountDistribution poisson_count(double mean);

/// The total of a Poisson number of positive `sizes`, tabulated at least up to `level`.
CountDistribution compound_poisson_count(double mean_count, const QuantityMasses& sizes,
                                         Quantity level);

/// `quantity_masses`, charged to the budget.
QuantityMasses listed_masses(const Distribution& distribution);

/// The masses of a rounded draw, given that it is not 0.
QuantityMasses positive_masses(const Distribution& distribution);

double mean_of(std::span<const Mass> masses);

}  // namespace stockproof::detail
