#pragma once

#include "stockproof/scenario.hpp"

namespace stockproof::detail {

/// How the level of `smoothed` demand moves. It starts at 1, and multiplies the mean and the
/// variance of each period's quantity. docs/reference/scenario.md has the equations.
struct SmoothedLevel {
  double smoothing = 0;
  double reversion = 0;
  double trend = 0;  ///< as a share of the first level
  double damping = 0;

  /// Whether it has a long run.
  [[nodiscard]] bool settles() const {
    return (smoothing == 0 || reversion > 0) && (trend == 0 || damping < 1);
  }
  /// Roughly the periods that it takes to forget its past.
  [[nodiscard]] double memory() const;
};

/// Null for any other demand.
const SmoothedLevel* smoothed_level(const Demand& demand);

/// A count with this mean: negative binomial, Poisson, or with less variance than that, binomial.
Distribution count_with(double mean, double variance);

/// The fewest trials of a binomial count that has at least this variance.
double binomial_trials(double mean, double variance);

}  // namespace stockproof::detail
