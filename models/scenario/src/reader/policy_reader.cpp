#include <fmt/format.h>

#include "limits.hpp"
#include "readers.hpp"
#include "stockproof/detail/policy_table.hpp"

namespace stockproof::detail {
namespace {

void read_value(const Field& field, const PolicyParameter& parameter,
                std::optional<Quantity>& value) {
  value = parameter.positive ? field.whole(1, limits::kQuantity) : field.quantity();
}

void read_value(const Field& field, const PolicyParameter& /*parameter*/,
                std::optional<double>& value) {
  value = field.non_negative();
}

void read_value(const Field& field, const PolicyParameter& /*parameter*/,
                std::optional<std::vector<Quantity>>& value) {
  value.emplace();
  for (const Field& entry : field.list(1, limits::kPhases)) value->push_back(entry.quantity());
}

void require_above(const Field& order_up_to, Quantity reorder_point) {
  if (order_up_to.quantity() > reorder_point) return;
  order_up_to.expected(fmt::format("above reorder_point ({})", reorder_point));
}

}  // namespace

Policy read_policy(const Field& field) {
  field.refuse_reserved_types({"constant", "myopic", "optimal"});
  field.refuse_reserved_keys({"review_period", "max_order"});
  const std::span<const PolicyForm> forms = policy_forms();
  const PolicyForm& form = entry_for_type(field, forms);
  Names keys = parameter_names(form.type);
  keys.insert(keys.begin(), "type");
  field.allow_keys(keys);

  Policy policy{form.type};
  for (const PolicyParameter& parameter : form.parameters) {
    if (const std::optional<Field> given = field.find(parameter.name)) {
      std::visit([&](auto member) { read_value(*given, parameter, policy.*member); },
                 parameter.member);
    }
  }
  if (policy.reorder_point && policy.order_up_to)
    require_above(field.at("order_up_to"), *policy.reorder_point);
  if (const auto& lows = policy.reorder_point_by_state; lows && policy.order_up_to_by_state) {
    const std::vector<Field> highs = field.at("order_up_to").list(lows->size(), lows->size());
    for (std::size_t state = 0; state < highs.size(); ++state)
      require_above(highs[state], (*lows)[state]);
  }
  return policy;
}

}  // namespace stockproof::detail
