#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

#include "order_sizes.hpp"
#include "stockproof/detail/names.hpp"
#include "stockproof/detail/numbers.hpp"
#include "stockproof/detail/policy_schedule.hpp"
#include "stockproof/detail/policy_table.hpp"
#include "stockproof/errors.hpp"

namespace stockproof {

std::string_view name(PolicyType type) {
  return detail::form_of(type).name;
}

namespace detail {

double PolicyParameter::shown(double value, double resolution) const {
  if (role != ParameterRole::kTarget || resolution == 1) return value;
  // The last digits would only show the rounding of the division that made it.
  return parse_number<double>(fmt::format("{:.15g}", value * resolution)).value();
}

const PolicyParameter* PolicyForm::find(ParameterRole role) const {
  const auto found = std::ranges::find(parameters, role, &PolicyParameter::role);
  return found == parameters.end() ? nullptr : &*found;
}

const PolicyForm& form_of(PolicyType type) {
  const auto found = std::ranges::find(policy_forms(), type, &PolicyForm::type);
  if (found == policy_forms().end()) throw InputError("policy.type", "is not a known type");
  return *found;
}

std::span<const PolicyParameter> policy_settings() {
  static constexpr std::array<PolicyParameter, 4> kSettings{{
      {"review_period", ParameterRole::kSetting, &Policy::review_period, true},
      {"max_order", ParameterRole::kSetting, &Policy::max_order, true},
      {"min_order", ParameterRole::kSetting, &Policy::min_order},
      {"order_multiple", ParameterRole::kSetting, &Policy::order_multiple, true},
  }};
  return kSettings;
}

std::vector<PolicyParameter> parameters_and_settings(PolicyType type) {
  std::vector<PolicyParameter> all = form_of(type).parameters;
  all.insert(all.end(), policy_settings().begin(), policy_settings().end());
  return all;
}

bool is_set(const Policy& policy, const PolicyParameter& parameter) {
  return std::visit([&](auto member) { return (policy.*member).has_value(); }, parameter.member);
}

bool is_complete(const Policy& policy) {
  const PolicyForm& form = form_of(policy.type);
  return (!form.attachment || form.attachment->is_set(policy)) &&
         std::ranges::all_of(form.parameters,
                             [&](const auto& parameter) { return is_set(policy, parameter); });
}

void copy_parameter(const PolicyParameter& parameter, const Policy& from, Policy& to) {
  const auto copy = [&](Policy& entry, const Policy& source) {
    std::visit([&](auto member) { entry.*member = source.*member; }, parameter.member);
  };
  if (varies(from, parameter.name)) return vary(to, parameter.name, from.schedule, copy);
  change_entries(to, [&](Policy& entry) { copy(entry, from); });
  std::erase(to.scheduled_keys, parameter.name);
  if (to.scheduled_keys.empty()) to.schedule = {};
}

namespace {

template <class Amount>
std::span<Amount> amounts_in(auto& policy, const PolicyParameter& parameter) {
  if (!is_set(policy, parameter)) return {};
  if (const auto* by_state = std::get_if<PolicyParameter::ByState>(&parameter.member))
    return *(policy.**by_state);
  const auto* one = std::get_if<std::optional<Quantity> Policy::*>(&parameter.member);
  return one == nullptr ? std::span<Amount>() : std::span<Amount>(&*(policy.**one), 1);
}

Quantity highest(const Policy& policy, ParameterRole role) {
  const std::span<const Quantity> amounts = amounts_of(policy, role);
  return amounts.empty() ? 0 : std::ranges::max(amounts);
}

// Copies the parameter that `path` names from each node that it reaches.
void hold(const Scenario& scenario, const std::string& path, Scenario& kept) {
  const std::size_t start = path.rfind('.') + 1;
  const std::string wanted = path.substr(start);
  const std::string place = path.substr(0, start);
  for (const PolicyParameter& always_held : policy_settings()) {
    if (fold_name(wanted) == fold_name(always_held.name)) return;
  }
  std::vector<std::string_view> known;
  bool held = false;
  for (std::size_t i = 0; i < scenario.nodes.size(); ++i) {
    const Node& node = scenario.nodes[i];
    const std::array<std::string, 6> places{"",
                                            "policy.",
                                            node.id + ".",
                                            node.id + ".policy.",
                                            "nodes." + node.id + ".",
                                            "nodes." + node.id + ".policy."};
    if (std::ranges::find(places, place) == places.end()) continue;
    for (const PolicyParameter& parameter : form_of(node.policy.type).parameters) {
      if (!find_name(parameter.name, known)) known.push_back(parameter.name);
      if (fold_name(wanted) != fold_name(parameter.name)) continue;
      if (!is_set(node.policy, parameter)) {
        throw InputError("--fix", fmt::format("the policy gives no {} to hold", parameter.name));
      }
      copy_parameter(parameter, node.policy, kept.nodes[i].policy);
      held = true;
    }
  }
  if (held) return;
  throw InputError("--fix", known.empty() ? in_quotes(path) + " names no node with parameters"
                                          : unknown_name("parameter", wanted, known));
}

}  // namespace

std::span<Quantity> amounts_of(Policy& policy, const PolicyParameter& parameter) {
  return amounts_in<Quantity>(policy, parameter);
}

std::span<const Quantity> amounts_of(const Policy& policy, const PolicyParameter& parameter) {
  return amounts_in<const Quantity>(policy, parameter);
}

std::span<const Quantity> amounts_of(const Policy& policy, ParameterRole role) {
  const PolicyParameter* parameter = form_of(policy.type).find(role);
  return parameter == nullptr ? std::span<const Quantity>() : amounts_of(policy, *parameter);
}

Scenario keep_only(const Scenario& scenario, std::span<const std::string> names) {
  Scenario kept = scenario;
  for (Node& node : kept.nodes) {
    Policy open{.type = node.policy.type, .function = node.policy.function};
    for (const PolicyParameter& setting : policy_settings())
      copy_parameter(setting, node.policy, open);
    node.policy = std::move(open);
  }
  for (const std::string& path : names) hold(scenario, path, kept);
  return kept;
}

Quantity top_level(const Policy& policy) {
  if (!policy.schedule.empty())
    return top_level(*std::ranges::max_element(policy.schedule.by_period, {}, top_level));
  if (!amounts_of(policy, ParameterRole::kOrderUpTo).empty())
    return highest(policy, ParameterRole::kOrderUpTo);
  if (form_of(policy.type).find(ParameterRole::kReorderPoint) == nullptr) return 0;
  return highest(policy, ParameterRole::kReorderPoint) +
         highest(policy, ParameterRole::kOrderQuantity);
}

Quantity cycle_units(const Policy& policy) {
  if (!policy.schedule.empty()) {
    Quantity units = 0;
    for (const Policy& entry : policy.schedule.by_period) units += cycle_units(entry);
    return units / std::ssize(policy.schedule.by_period);
  }
  const OrderSizes sizes(policy);
  if (amounts_of(policy, ParameterRole::kReorderPoint).empty()) return sizes.smallest;
  return sizes.raised(top_level(policy) - highest(policy, ParameterRole::kReorderPoint));
}

}  // namespace detail
}  // namespace stockproof
