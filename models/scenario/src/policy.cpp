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
        {"order_up_to", &Policy::order_up_to_by_state}}},
      {PolicyType::kQRT, "QRT", {kReorderPoint, kOrderQuantity, {"delay", &Policy::delay}}},
      {PolicyType::kConstant, "constant", {kOrderQuantity}},
      {PolicyType::kMyopic, "myopic", {}},
      {PolicyType::kOptimal, "optimal", {}},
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

Policy keep_only(const Policy& policy, std::span<const std::string> names) {
  constexpr std::array<std::string_view, 2> kAlwaysHeld{"review_period", "max_order"};
  const std::vector<PolicyParameter>& parameters = form_of(policy.type).parameters;
  const std::vector<std::string_view> known = parameter_names(policy.type);
  Policy kept = policy;
  kept.table.reset();
  for (const PolicyParameter& parameter : parameters) {
    std::visit([&](auto member) { (kept.*member).reset(); }, parameter.member);
  }
  for (const std::string& wanted : names) {
    // A full path, such as policy.order_quantity, names the same parameter.
    const auto index = find_name(std::string_view(wanted).substr(wanted.rfind('.') + 1), known);
    if (find_name(wanted, kAlwaysHeld)) continue;
    if (!index) throw InputError("--fix", unknown_name("parameter", wanted, known));
    const PolicyParameter& parameter = parameters[*index];
    if (!is_set(policy, parameter)) {
      throw InputError("--fix", fmt::format("the policy gives no {} to hold", parameter.name));
    }
    std::visit([&](auto member) { kept.*member = policy.*member; }, parameter.member);
  }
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
