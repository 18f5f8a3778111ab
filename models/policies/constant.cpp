#include <fmt/format.h>

#include "node_check.hpp"
#include "order_rule.hpp"
#include "order_sizes.hpp"
#include "stockproof/detail/periods.hpp"

namespace stockproof::detail {
namespace {

class ConstantRule final : public OrderRule {
 public:
  explicit ConstantRule(const Node& node) : quantity_(node.policy.order_quantity.value()) {}

  [[nodiscard]] Decision decide(const Observation& /*seen*/) const override { return {quantity_}; }

 private:
  Quantity quantity_;
};

void check_constant_order(const NodeCheck& check) {
  const Node& node = check.node;
  if (!review_period(node)) {
    check.refuse("policy.review_period",
                 "is missing; a constant order needs it, or per_period demand");
  }
  const std::optional<ReviewFlow> flow = ReviewFlow::of(check);
  const std::optional<Quantity> quantity = node.policy.order_quantity;
  if (!flow || !quantity) return;
  const double order = flow->mean_order(
      [](const Policy& entry) { return OrderSizes(entry).placed(entry.order_quantity.value()); });
  flow->require_enough("policy.order_quantity", order);
  if (node.shelf_life || check.supplies_others || !flow->piles_up(order)) return;
  check.refuse(
      "policy.order_quantity",
      fmt::format(
          "{}is not below the mean demand between reviews, {:.6g}, so the stock grows "
          "without bound; lower it with lost sales, or give a shelf_life",
          features_of(node).has(Feature::kOrderSizes) && order > static_cast<double>(*quantity)
              ? "once raised by min_order and order_multiple, it "
              : "",
          flow->demand * node.resolution));
}

}  // namespace

PolicyForm constant_policy() {
  return {.type = PolicyType::kConstant,
          .name = "constant",
          .parameters = {kOrderQuantity},
          .make_rule = rule_of<ConstantRule>,
          .check = check_constant_order};
}

}  // namespace stockproof::detail
