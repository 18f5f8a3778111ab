#include <algorithm>

#include "order_rule.hpp"
#include "reader/readers.hpp"
#include "stockproof/detail/batch_policy.hpp"

namespace stockproof::detail {
namespace {

class CustomRule final : public OrderRule {
 public:
  explicit CustomRule(const Node& node)
      : function_(node.policy.function), resolution_(node.resolution) {}

  [[nodiscard]] std::unique_ptr<const OrderRule> copy_for_path() const override {
    return std::make_unique<CustomRule>(*this);
  }

  [[nodiscard]] bool follows_schedule() const override { return true; }

  [[nodiscard]] Decision decide(const Observation& seen) const override {
    const Quantity on_hand = std::max<Quantity>(seen.net, 0);
    const Quantity quantity = function_({seen.time, seen.position, on_hand, on_hand - seen.net,
                                         seen.position - seen.net, seen.state, resolution_});
    return {checked_order(quantity, seen.position, resolution_)};
  }

 private:
  OrderFunction function_;
  double resolution_;
};

}  // namespace

PolicyForm custom_policy() {
  return {
      .type = PolicyType::kCustom,
      .name = "custom",
      .make_rule = rule_of<CustomRule>,
      .features = {Feature::kCustomPolicy},
      .attachment = PolicyAttachment{
          .key = "name",
          .schema = R"({"type": "string"})",
          .read = [](const Field& field, const Resources& resources,
                     Policy& policy) { policy.function = custom_part(field, resources.policies); },
          .is_set = [](const Policy& policy) { return policy.function != nullptr; },
          .if_missing = "the policy is custom, and has no function"}};
}

}  // namespace stockproof::detail
