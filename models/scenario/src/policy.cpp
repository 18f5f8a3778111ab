#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "stockproof/detail/names.hpp"
#include "stockproof/detail/policy_table.hpp"
#include "stockproof/errors.hpp"

namespace stockproof {

std::string_view name(PolicyType type) {
  return detail::form_of(type).name;
}

namespace detail {

std::span<const PolicyForm> policy_forms() {
  constexpr PolicyParameter kReorderPoint{"reorder_point", &Policy::reorder_point};
  constexpr PolicyParameter kOrderUpTo{"order_up_to", &Policy::order_up_to};
  constexpr PolicyParameter kOrderQuantity{"order_quantity", &Policy::order_quantity, true};
  static const std::vector<PolicyForm> forms{
      {PolicyType::kBaseStock, "base_stock", {kOrderUpTo}},
      {PolicyType::kSS, "sS", {kReorderPoint, kOrderUpTo}},
      {PolicyType::kRQ, "rQ", {kReorderPoint, kOrderQuantity}},
      {PolicyType::kDynamicSS,
       "dynamic_sS",
       {{"reorder_point", &Policy::reorder_point_by_state},
        {"order_up_to", &Policy::order_up_to_by_state}},
       {Feature::kLevelsByState}},
      {PolicyType::kQRT,
       "QRT",
       {kReorderPoint, kOrderQuantity, {"delay", &Policy::delay}},
       {Feature::kOrderDelay}},
      {PolicyType::kConstant, "constant", {kOrderQuantity}},
      {PolicyType::kMyopic, "myopic", {}, {Feature::kPolicyOfAges}},
      {PolicyType::kOptimal, "optimal", {}, {Feature::kPolicyOfAges}},
      {PolicyType::kCustom, "custom", {}, {Feature::kCustomPolicy}},
  };
  return forms;
}

const PolicyForm& form_of(PolicyType type) {
  return *std::ranges::find(policy_forms(), type, &PolicyForm::type);
}

std::vector<std::string_view> parameter_names(PolicyType type) {
  std::vector<std::string_view> names;
  for (const PolicyParameter& parameter : form_of(type).parameters) names.push_back(parameter.name);
  return names;
}

bool is_set(const Policy& policy, const PolicyParameter& parameter) {
  return std::visit([&](auto member) { return (policy.*member).has_value(); }, parameter.member);
}

bool is_complete(const Policy& policy) {
  if (policy.type == PolicyType::kOptimal) return policy.table != nullptr;
  return std::ranges::all_of(form_of(policy.type).parameters,
                             [&](const auto& parameter) { return is_set(policy, parameter); });
}

namespace {

// Copies the parameter that `path` names from each node that it reaches.
void hold(const Scenario& scenario, const std::string& path, Scenario& kept) {
  constexpr std::array<std::string_view, 2> kAlwaysHeld{"review_period", "max_order"};
  const std::size_t start = path.rfind('.') + 1;
  const std::string wanted = path.substr(start);
  const std::string place = path.substr(0, start);
  if (find_name(wanted, kAlwaysHeld)) return;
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
      std::visit([&](auto member) { kept.nodes[i].policy.*member = node.policy.*member; },
                 parameter.member);
      held = true;
    }
  }
  if (held) return;
  throw InputError("--fix", known.empty() ? in_quotes(path) + " names no node with parameters"
                                          : unknown_name("parameter", wanted, known));
}

}  // namespace

Scenario keep_only(const Scenario& scenario, std::span<const std::string> names) {
  Scenario kept = scenario;
  for (Node& node : kept.nodes) {
    node.policy = {.type = node.policy.type,
                   .review_period = node.policy.review_period,
                   .max_order = node.policy.max_order,
                   .function = node.policy.function};
  }
  for (const std::string& path : names) hold(scenario, path, kept);
  return kept;
}

Quantity top_level(const Policy& policy) {
  if (policy.type == PolicyType::kConstant) return 0;
  if (policy.order_up_to_by_state) return std::ranges::max(*policy.order_up_to_by_state);
  return policy.order_up_to.value_or(policy.reorder_point.value_or(0) +
                                     policy.order_quantity.value_or(0));
}

Quantity cycle_units(const Policy& policy) {
  if (policy.reorder_point_by_state)
    return top_level(policy) - std::ranges::max(*policy.reorder_point_by_state);
  return policy.reorder_point ? top_level(policy) - *policy.reorder_point : 1;
}

}  // namespace detail
}  // namespace stockproof
