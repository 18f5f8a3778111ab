#include "rules/order_rule.hpp"

namespace stockproof::detail {
namespace {

/// (r,Q): the fewest batches that lift the position above r.
class BatchRule : public OrderRule {
 public:
  explicit BatchRule(const Policy& policy)
      : reorder_point_(policy.reorder_point.value()), batch_(policy.order_quantity.value()) {}

  [[nodiscard]] Quantity trigger(std::size_t /*state*/) const override { return reorder_point_; }

  [[nodiscard]] Decision decide(const Situation& situation) const override {
    const Quantity deficit = reorder_point_ - situation.position;
    return {deficit < batch_ ? batch_ : (deficit / batch_ + 1) * batch_};  // division is slow
  }

 private:
  Quantity reorder_point_;
  Quantity batch_;
};

/// (Q,R,T): the same, except that a position of exactly R may stand for a while.
class DelayedBatchRule final : public BatchRule {
 public:
  explicit DelayedBatchRule(const Policy& policy)
      : BatchRule(policy), delay_(policy.delay.value()) {}

  [[nodiscard]] Decision decide(const Situation& situation) const override {
    const Quantity deficit = trigger(0) - situation.position;
    if (deficit == 0) return situation.waited ? BatchRule::decide(situation) : Decision{0, delay_};
    Decision decision = BatchRule::decide({situation.position + 1});
    if (decision.quantity == deficit) decision.wait = delay_;
    return decision;
  }

 private:
  double delay_;
};

}  // namespace

std::unique_ptr<const OrderRule> batch_rule(const Policy& policy) {
  if (policy.delay.value_or(0) > 0) return std::make_unique<DelayedBatchRule>(policy);
  return std::make_unique<BatchRule>(policy);
}

}  // namespace stockproof::detail
