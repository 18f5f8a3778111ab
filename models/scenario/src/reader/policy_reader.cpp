#include <fmt/format.h>

#include "readers.hpp"
#include "stockproof/detail/limits.hpp"
#include "stockproof/detail/policy_table.hpp"
#include "stockproof/detail/resolution.hpp"

namespace stockproof::detail {
namespace {

void read_value(const Field& field, const PolicyParameter& parameter, double resolution,
                std::optional<Quantity>& value) {
  value = parameter.is_level() ? field.steps(resolution)
                               : field.steps(resolution, parameter.positive ? 1 : 0);
}

void read_value(const Field& field, const PolicyParameter& parameter, double resolution,
                std::optional<double>& value) {
  if (parameter.role == ParameterRole::kTarget) {
    value = field.number(0, static_cast<double>(limits::kQuantity) * resolution) / resolution;
    return;
  }
  value = parameter.positive ? field.positive() : field.non_negative();
}

void read_value(const Field& field, const PolicyParameter& /*parameter*/, double resolution,
                std::optional<std::vector<Quantity>>& value) {
  value.emplace();
  for (const Field& entry : field.list(1, limits::kPhases))
    value->push_back(entry.steps(resolution));
}

void require_ordered_levels(const Field& field, const Policy& policy, double resolution) {
  const std::span<const Quantity> lows = amounts_of(policy, ParameterRole::kReorderPoint);
  if (lows.empty() || amounts_of(policy, ParameterRole::kOrderUpTo).empty()) return;
  const PolicyForm& form = form_of(policy.type);
  const Field given = field.at(form.find(ParameterRole::kOrderUpTo)->name);
  const std::vector<Field> highs =
      given.is_list() ? given.list(lows.size(), lows.size()) : std::vector{given};
  for (std::size_t state = 0; state < highs.size(); ++state) {
    if (highs[state].steps(resolution) > lows[state]) continue;
    highs[state].expected(fmt::format("above {} ({})",
                                      form.find(ParameterRole::kReorderPoint)->name,
                                      units_text(lows[state], resolution)));
  }
}

}  // namespace

Policy read_policy(const Field& field, const Resources& resources) {
  const std::span<const PolicyForm> forms = policy_forms();
  const PolicyForm& form = entry_for_type(field, forms);
  const std::vector<PolicyParameter> parameters = parameters_and_settings(form.type);
  Names keys{"type"};
  for (const PolicyParameter& parameter : parameters) keys.push_back(parameter.name);
  if (form.attachment) keys.push_back(form.attachment->key);
  field.allow_keys(keys);

  const double resolution = resources.resolution;
  Policy policy{form.type};
  if (form.attachment) form.attachment->read(field, resources, policy);
  for (const PolicyParameter& parameter : parameters) {
    if (const std::optional<Field> given = field.find(parameter.name)) {
      std::visit([&](auto member) { read_value(*given, parameter, resolution, policy.*member); },
                 parameter.member);
    }
  }
  require_ordered_levels(field, policy, resolution);
  return policy;
}

}  // namespace stockproof::detail
