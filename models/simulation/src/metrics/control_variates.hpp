#pragma once

// The two control variates are a node's demand and its supply times, each less its expectation. A
// node with a feature that is not listed here adds nothing to them.

#include "stockproof/detail/features.hpp"
#include "stockproof/detail/timetable.hpp"

namespace stockproof::detail {

inline constexpr Features kDemandControlFeatures =
    kAnyDemandModel + kAnySupply + kAnyShelfLife + kAnyPolicy + kAnyCountUnitAndStart +
    Features{Feature::kNetwork,        Feature::kLostSales,   Feature::kBatchedReviews,
             Feature::kOrderSizes,     Feature::kProjection,  Feature::kDemandSchedule,
             Feature::kPolicySchedule, Feature::kCostSchedule};
inline constexpr Features kSupplyControlFeatures =
    kDemandControlFeatures +
    Features{Feature::kTraceDemand, Feature::kCustomDemand, Feature::kSmoothedLevel};

/// Demand that is certain has no noise to take out.
inline bool has_demand_control(const Node& node) {
  return !is_certain(node.demand) && kDemandControlFeatures.covers(features_of(node));
}

}  // namespace stockproof::detail
