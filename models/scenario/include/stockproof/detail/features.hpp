#pragma once

// A scenario reports its features. Each solver, kernel, control variate and search lists those that
// it supports and declines the rest, so that none can ignore a key that is newer than itself.

#include <cstdint>
#include <initializer_list>
#include <string_view>
#include <vector>

#include "stockproof/scenario.hpp"

namespace stockproof::detail {

/// How a node differs from the simplest system: one stock point with demands of one unit, a
/// constant lead time, backorders and continuous review. A refusal names the first that applies.
enum class Feature : std::uint8_t {
  kNetwork,
  kTraceDemand,
  kCustomDemand,
  kCustomPolicy,
  kOutages,
  kPoissonDemand,
  kRenewalDemand,
  kMarkovDemand,
  kPeriodDemand,
  kHiddenStates,
  kMachine,
  kSetupTime,
  kRandomLeadTime,
  kInstantSupply,  ///< a lead time or a production time can be 0
  kLostSales,
  kShelfLife,
  kRandomLife,
  kLifo,
  kPeriodicReview,
  kOrderCap,
  kDemandSizes,
  kOrderDelay,
  kLevelsByState,
  kPolicyOfAges,  ///< it sees the age of the stock and the due date of each order
  kCopies,
  kInitialStock,
  kInitialPipeline,
  kInitialAges,
  kResolution,
  kBatchedReviews,  ///< a custom policy decides for many paths in one call
  kOrderSizes,      ///< a min_order or an order_multiple of more than one step
  kProjection,      ///< the policy works out the stock that its order will meet
  kHorizon,         ///< and with it any salvage
  kDemandSchedule,
  kPolicySchedule,
  kCostSchedule,
  kSmoothedLevel,
  kCount
};

/// A set of features, which can be a template argument.
struct Features {
  constexpr Features() = default;
  constexpr Features(std::initializer_list<Feature> features) {
    for (const Feature feature : features) bits |= bit_of(feature);
  }

  [[nodiscard]] constexpr bool has(Feature feature) const { return (bits & bit_of(feature)) != 0; }
  [[nodiscard]] constexpr bool empty() const { return bits == 0; }
  [[nodiscard]] constexpr bool covers(Features other) const { return (other - *this).empty(); }
  /// In the order of the enum.
  [[nodiscard]] std::vector<Feature> list() const;

  friend constexpr Features operator+(Features a, Features b) { return with_bits(a.bits | b.bits); }
  friend constexpr Features operator-(Features a, Features b) {
    return with_bits(a.bits & ~b.bits);
  }
  friend constexpr bool operator==(const Features& a, const Features& b) = default;

  std::uint64_t bits = 0;

 private:
  static_assert(static_cast<int>(Feature::kCount) <= 64);

  static constexpr std::uint64_t bit_of(Feature feature) {
    return std::uint64_t{1} << static_cast<unsigned>(feature);
  }
  static constexpr Features with_bits(std::uint64_t bits) {
    Features features;
    features.bits = bits;
    return features;
  }
};

// These groups only shorten the lists. A new feature joins none of them: each method lists it
// once it has been taught it.
inline constexpr Features kAnyDemandModel{Feature::kPoissonDemand, Feature::kRenewalDemand,
                                          Feature::kMarkovDemand,  Feature::kPeriodDemand,
                                          Feature::kHiddenStates,  Feature::kDemandSizes};
inline constexpr Features kAnySupply{Feature::kMachine, Feature::kSetupTime,
                                     Feature::kRandomLeadTime, Feature::kInstantSupply,
                                     Feature::kOutages};
inline constexpr Features kAnyShelfLife{Feature::kShelfLife, Feature::kRandomLife, Feature::kLifo,
                                        Feature::kInitialAges};
inline constexpr Features kAnyPolicy{Feature::kPeriodicReview, Feature::kOrderCap,
                                     Feature::kOrderDelay,     Feature::kLevelsByState,
                                     Feature::kPolicyOfAges,   Feature::kCustomPolicy};
inline constexpr Features kAnyCountUnitAndStart{Feature::kCopies, Feature::kResolution,
                                                Feature::kInitialStock, Feature::kInitialPipeline};

inline constexpr Features kAnyTimetable{Feature::kHorizon, Feature::kDemandSchedule,
                                        Feature::kPolicySchedule, Feature::kCostSchedule};

/// "lost sales"
std::string_view name_of(Feature feature);
/// What a method that lacks the feature assumes instead: "backorders, not lost sales".
std::string_view assumption_against(Feature feature);

Features features_of(const Node& node);
/// Those of any of its nodes.
Features features_of(const Scenario& scenario);

}  // namespace stockproof::detail
