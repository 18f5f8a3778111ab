#include <fmt/format.h>

#include "readers.hpp"
#include "schedule_reader.hpp"
#include "stockproof/detail/limits.hpp"
#include "stockproof/detail/policy_schedule.hpp"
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

void read_parameter(const Field& field, PolicyParameter parameter, const Resources& resources,
                    Policy& policy) {
  const auto read = [&](const Field& value) {
    Policy holder;
    std::visit(
        [&](auto member) { read_value(value, parameter, resources.resolution, holder.*member); },
        parameter.member);
    return holder;
  };
  if (!is_schedule(field)) return copy_parameter(parameter, read(field), policy);
  if (parameter.name == "review_period")
    field.refuse("cannot vary; to order nothing in some periods, give those a max_order of 0");
  // In a schedule, a cap or a standing order of 0 marks a period with no order.
  if (parameter.name == "max_order" ||
      (policy.type == PolicyType::kConstant && parameter.role == ParameterRole::kOrderQuantity))
    parameter.positive = false;
  copy_parameter(
      parameter,
      scheduled_policy(read_schedule(field, resources, read), {std::string(parameter.name)}),
      policy);
}

void require_ordered_schedule(const Field& field, const Policy& policy, double resolution) {
  const Timetable periods = timetable_of(policy.schedule);
  for (std::size_t period = 0; period < periods.count; ++period) {
    const Policy& entry = policy.schedule.by_period[period];
    const std::span<const Quantity> lows = amounts_of(entry, ParameterRole::kReorderPoint);
    const std::span<const Quantity> highs = amounts_of(entry, ParameterRole::kOrderUpTo);
    for (std::size_t state = 0; state < std::min(lows.size(), highs.size()); ++state) {
      if (highs[state] > lows[state]) continue;
      field.at("order_up_to")
          .refuse(fmt::format(
              "must be above reorder_point in every period, but at time {:g} it is {} against {}",
              periods.start_of(period), units_text(highs[state], resolution),
              units_text(lows[state], resolution)));
    }
  }
}

void require_ordered_levels(const Field& field, const Policy& policy, double resolution) {
  if (!policy.schedule.empty()) return require_ordered_schedule(field, policy, resolution);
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

  Policy policy{form.type};
  if (form.attachment) form.attachment->read(field, resources, policy);
  for (const PolicyParameter& parameter : parameters) {
    if (const std::optional<Field> given = field.find(parameter.name))
      read_parameter(*given, parameter, resources, policy);
  }
  require_ordered_levels(field, policy, resources.resolution);
  return policy;
}

}  // namespace stockproof::detail
