#pragma once

#include "stockproof/detail/features.hpp"

namespace stockproof::detail {

// The single-node kernel is compiled for a few sets of features, each without the tests for those
// left out.
inline constexpr Features kPlainNode{Feature::kPoissonDemand, Feature::kRenewalDemand,
                                     Feature::kOrderDelay,    Feature::kInitialStock,
                                     Feature::kResolution,    Feature::kOrderSizes};
inline constexpr Features kBurstyNode =
    kPlainNode + Features{Feature::kMarkovDemand, Feature::kLevelsByState};
inline constexpr Features kPerishableNode =
    kPlainNode + kAnyShelfLife + Features{Feature::kInstantSupply};
inline constexpr Features kLumpyNode =
    kBurstyNode + Features{Feature::kDemandSizes,    Feature::kLostSales,
                           Feature::kRandomLeadTime, Feature::kInitialPipeline,
                           Feature::kTraceDemand,    Feature::kCustomDemand,
                           Feature::kCustomPolicy};
inline constexpr Features kAnyNode =
    kLumpyNode + kPerishableNode + Features{Feature::kPeriodicReview, Feature::kProjection};

}  // namespace stockproof::detail
