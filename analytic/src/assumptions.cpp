#include "assumptions.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <vector>

#include "numerics/phase_types.hpp"
#include "stockproof/detail/distribution_math.hpp"
#include "stockproof/detail/names.hpp"
#include "stockproof/detail/periods.hpp"
#include "stockproof/detail/policy_table.hpp"

namespace stockproof::detail {
namespace {

constexpr Features kDemandProcesses{Feature::kPoissonDemand, Feature::kRenewalDemand,
                                    Feature::kMarkovDemand, Feature::kPeriodDemand};

// "Poisson or renewal demand"
std::string any_process_of(Features listed) {
  constexpr std::string_view kNoun = " demand";
  std::vector<std::string_view> names;
  for (const Feature process : kDemandProcesses.list()) {
    const std::string_view words = name_of(process);
    if (listed.has(process)) names.push_back(words.substr(0, words.size() - kNoun.size()));
  }
  return fmt::format("{}{}", fmt::join(names, " or "), kNoun);
}

Unmet unmet_at(const Node& node, const Assumptions& assumptions) {
  const Features listed = assumptions.required + assumptions.supported;
  const Features unlisted = features_of(node) - listed;
  const bool knows_policy = std::ranges::count(assumptions.policies, node.policy.type) > 0;
  // The list of types says more than a type's own features would.
  const Features at_fault =
      unlisted - (knows_policy ? Features() : form_of(node.policy.type).features);
  if (!at_fault.empty()) {
    const Feature first = at_fault.list().front();
    return kDemandProcesses.has(first) ? any_process_of(listed)
                                       : std::string(assumption_against(first));
  }
  if (knows_policy) return std::nullopt;
  std::vector<std::string_view> names;
  for (const PolicyType type : assumptions.policies) names.push_back(name(type));
  return fmt::format("a policy of type {}", fmt::join(names, " or "));
}

Unmet first_unmet(const Scenario& scenario, const Assumptions& assumptions) {
  const Features features = features_of(scenario);
  const bool is_network = features.has(Feature::kNetwork);
  if (is_network && !(assumptions.required + assumptions.supported).has(Feature::kNetwork))
    return std::string(assumption_against(Feature::kNetwork));
  if (const Features missing = assumptions.required - features; !missing.empty())
    return std::string(name_of(missing.list().front()));
  for (const Node& node : scenario.nodes) {
    if (const Unmet need = unmet_at(node, assumptions))
      return is_network ? need_at(node, *need) : need;
  }
  return assumptions.further != nullptr ? assumptions.further(scenario) : std::nullopt;
}

}  // namespace

std::optional<std::string> Assumptions::first_broken_by(const Scenario& scenario) const {
  const Unmet need = first_unmet(scenario, *this);
  return need ? std::optional("needs " + *need) : std::nullopt;
}

std::string need_at(const Node& node, std::string_view need) {
  return fmt::format("{} at {}", need, in_quotes(node.id));
}

Unmet unmet_period_limits(const Scenario& scenario) {
  const Node& node = scenario.nodes.front();
  return unless(lead_periods(node) < kMostPeriods && review_period(node) < kMostPeriods,
                "a lead time and review period below 1000");
}

std::optional<double> constant_lead_time(const Node& node) {
  const auto* supply = std::get_if<LeadTimeSupply>(&node.supply.source);
  return supply == nullptr ? std::nullopt : constant_value(supply->lead_time);
}

std::optional<double> decay_rate(const Node& node) {
  const std::optional<dist::Gamma> life =
      node.shelf_life ? as_gamma(*node.shelf_life) : std::nullopt;
  return life && life->shape == 1 ? std::optional(1 / life->mean) : std::nullopt;
}

}  // namespace stockproof::detail
