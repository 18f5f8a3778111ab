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

}  // namespace

Policy read_policy(const Field& field) {
  field.refuse_reserved_types({"dynamic_sS", "QRT", "constant", "myopic", "optimal"});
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
  if (policy.reorder_point && policy.order_up_to && *policy.order_up_to <= *policy.reorder_point) {
    field.at("order_up_to")
        .expected(fmt::format("above reorder_point ({})", *policy.reorder_point));
  }
  return policy;
}

}  // namespace stockproof::detail
