#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "stockproof/detail/features.hpp"
#include "stockproof/scenario.hpp"

namespace stockproof::detail {

/// What an assumption needs, such as "an exponential shelf life", if the scenario lacks it.
using Unmet = std::optional<std::string>;

/// The scenarios that an analytic method covers. It declines whatever it does not list.
struct Assumptions {
  Features required;
  Features supported;  ///< beside the required ones
  std::vector<PolicyType> policies;
  /// For what features cannot say. It is asked only once the rest hold, and the policies may lack
  /// their parameters.
  Unmet (*further)(const Scenario&) = nullptr;

  /// The first that the scenario breaks, as "needs ...".
  [[nodiscard]] std::optional<std::string> first_broken_by(const Scenario& scenario) const;
};

inline Unmet unless(bool holds, std::string need) {
  return holds ? std::nullopt : Unmet(std::move(need));
}

/// "no customers at "depot"", for a need at one node of a network.
std::string need_at(const Node& node, std::string_view need);

/// The periodic solvers' limit on a life, a lead time or a review period.
constexpr Quantity kMostPeriods = 1000;
/// For a single node's lead time and review period.
Unmet unmet_period_limits(const Scenario& scenario);

/// The node's lead time, if it has one and it never varies.
std::optional<double> constant_lead_time(const Node& node);

/// The rate at which each unit expires, if the shelf life is exponential.
std::optional<double> decay_rate(const Node& node);

}  // namespace stockproof::detail
