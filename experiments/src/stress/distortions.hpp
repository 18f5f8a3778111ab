#pragma once

// Changes to a scenario's assumptions that fit any kind of demand and supply.

#include <string_view>
#include <vector>

#include "stockproof/scenario.hpp"

namespace stockproof::detail {

enum class StressFactor {
  kDemand,
  kBurstiness,
  kLeadTime,
  kLeadTimeSpread,
  kProductionTime,
  kShelfLife,
  kPatternStrength
};

/// A quantity with this many times the mean.
Distribution more_units(const Distribution& quantity, double factor);

/// In the order of the enum.
const std::vector<std::string_view>& stress_factor_names();

/// Whether it has anything to act on.
bool applies(StressFactor stressed, const Scenario& scenario);

/// A factor of 1 changes nothing. Burstiness and spread keep the mean, and their factor is at
/// least 1.
void turn(StressFactor stressed, double factor, Scenario& scenario);

/// Gives each source that has no outages some that take this share of its time. Returns whether
/// there was one.
bool add_outages(double share, Scenario& scenario);

/// The longest mean wait for an order, but no less than a period or five demands.
double response_time(const Scenario& scenario);

}  // namespace stockproof::detail
