#pragma once

// The two control variates are a node's demand and its supply times, each less its expectation. A
// node with a feature that is not listed here adds nothing to them.

#include "stockproof/detail/distribution_math.hpp"
#include "stockproof/detail/features.hpp"

namespace stockproof::detail {

inline constexpr Features kDemandControlFeatures =
    kAnyDemandModel + kAnySupply + kAnyShelfLife + kAnyPolicy + kAnyCountUnitAndStart +
    Features{Feature::kNetwork, Feature::kLostSales, Feature::kBatchedReviews, Feature::kOrderSizes,
             Feature::kProjection};
inline constexpr Features kSupplyControlFeatures =
    kDemandControlFeatures + Features{Feature::kTraceDemand, Feature::kCustomDemand};

/// Demand that is certain has no noise to take out.
inline bool has_demand_control(const Node& node) {
  const Features features = features_of(node);
  const auto* renewal = std::get_if<RenewalArrivals>(&node.demand.arrivals);
  const bool is_certain = constant_value(node.demand.size) &&
                          !features.has(Feature::kHiddenStates) &&
                          (features.has(Feature::kPeriodDemand) ||
                           (renewal != nullptr && constant_value(renewal->interarrival)));
  return !is_certain && kDemandControlFeatures.covers(features);
}

}  // namespace stockproof::detail
