#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "stockproof/detail/features.hpp"
#include "stockproof/scenario.hpp"

namespace stockproof::detail {

/// A key of a policy, and where a Policy keeps it.
struct PolicyParameter {
  std::string_view name;
  std::variant<std::optional<Quantity> Policy::*, std::optional<double> Policy::*,
               std::optional<std::vector<Quantity>> Policy::*>
      member;
  bool positive = false;
};

struct PolicyForm {
  PolicyType type;
  std::string_view name;
  std::vector<PolicyParameter> parameters;
  Features features;
};

std::span<const PolicyForm> policy_forms();
const PolicyForm& form_of(PolicyType type);
std::vector<std::string_view> parameter_names(PolicyType type);

bool is_set(const Policy& policy, const PolicyParameter& parameter);
bool is_complete(const Policy& policy);

/// The scenario with every policy parameter cleared but those named. A bare name holds it at every
/// node that has it, and a path such as `nodes.ID.policy.NAME` at one. Throws InputError for a name
/// that holds nothing.
Scenario keep_only(const Scenario& scenario, std::span<const std::string> names);

/// The highest position that the policy orders up to.
Quantity top_level(const Policy& policy);

/// Roughly how many units are demanded between orders.
Quantity cycle_units(const Policy& policy);

}  // namespace stockproof::detail
