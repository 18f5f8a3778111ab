#pragma once

// An approximation of any single node, which is only good enough to start a search from.

#include "stockproof/scenario.hpp"

namespace stockproof::detail {

/// The variance of the units demanded over this long, roughly.
double demand_variance(const Demand& demand, double time);

/// The wait for an outage to end, from a random moment.
struct OutageDelay {
  double mean = 0;
  double variance = 0;
};
OutageDelay outage_delay(const Node& node);

/// The position runs evenly from `reorder_point + 1` to `reorder_point + lot`.
struct RoughOptimum {
  double reorder_point = 0;
  double lot = 1;
  double spread = 0;  ///< the standard deviation of the demand that the position must cover
  double safety_stock = 0;
};

/// Whether the model is close enough to be preferred to a very noisy simulation.
bool is_modelled_well(const Node& node);

/// The least cost that meets the node's targets. A lot that the policy fixes is kept.
RoughOptimum rough_optimum(const Node& node);

}  // namespace stockproof::detail
