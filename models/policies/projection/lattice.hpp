#pragma once

#include <vector>

#include "stockproof/distribution.hpp"

namespace stockproof::detail {

/// The distribution of an amount, on the points origin, origin + step, ... With a step of 1 it is
/// exact. A coarser one keeps the mean and the variance, for which a few weights may be negative.
struct Lattice {
  double origin = 0;
  double step = 1;
  std::vector<double> weights;
};

/// Of a draw that is rounded to whole units.
Lattice lattice_of(const Distribution& quantity, double step);

Lattice with_step(const Lattice& lattice, double step);

/// Of the sum of two independent amounts, which have the same step.
Lattice sum_of(const Lattice& first, const Lattice& second);

/// Drops the weights below `least` at both ends, and makes the rest add up to 1.
void trim(Lattice& lattice, double least);

}  // namespace stockproof::detail
