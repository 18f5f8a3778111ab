#include "rules/order_rule.hpp"

namespace stockproof::detail {
namespace {

/// (s,S), and base stock as its case s = S - 1.
class UpToRule final : public OrderRule {
 public:
  explicit UpToRule(const Policy& policy)
      : order_up_to_(policy.order_up_to.value()),
        reorder_point_(policy.reorder_point.value_or(order_up_to_ - 1)) {}

  [[nodiscard]] Quantity trigger() const override { return reorder_point_; }
  [[nodiscard]] Quantity quantity(Quantity position) const override {
    return order_up_to_ - position;
  }
  [[nodiscard]] std::optional<Quantity> stop_level() const override { return order_up_to_; }

 private:
  Quantity order_up_to_;
  Quantity reorder_point_;
};

}  // namespace

std::unique_ptr<const OrderRule> up_to_rule(const Policy& policy) {
  return std::make_unique<UpToRule>(policy);
}

}  // namespace stockproof::detail
