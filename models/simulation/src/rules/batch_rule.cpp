#include "rules/order_rule.hpp"

namespace stockproof::detail {
namespace {

/// (r,Q): the fewest batches that lift the position above r.
class BatchRule final : public OrderRule {
 public:
  explicit BatchRule(const Policy& policy)
      : reorder_point_(policy.reorder_point.value()), batch_(policy.order_quantity.value()) {}

  [[nodiscard]] Quantity trigger() const override { return reorder_point_; }
  [[nodiscard]] Quantity quantity(Quantity position) const override {
    return ((reorder_point_ - position) / batch_ + 1) * batch_;
  }

 private:
  Quantity reorder_point_;
  Quantity batch_;
};

}  // namespace

std::unique_ptr<const OrderRule> batch_rule(const Policy& policy) {
  return std::make_unique<BatchRule>(policy);
}

}  // namespace stockproof::detail
