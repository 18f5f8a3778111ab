#pragma once

#include <functional>
#include <vector>

#include "stockproof/distribution.hpp"

namespace stockproof::detail {

struct QuadratureNode {
  double point = 0;
  double weight = 0;
};

/// A rule for the integral of f(t) P(Y > t) from 0 to `end`, to near machine precision for any f
/// that is smooth over `widest(t)` from t. The panels adapt to Y's jumps, spikes and tail.
std::vector<QuadratureNode> survival_rule(const Distribution& distribution, double end,
                                          const std::function<double(double)>& widest);

}  // namespace stockproof::detail
