#pragma once

#include "order_rule.hpp"

namespace stockproof::detail {

/// (r,Q): the fewest batches that lift the position above r.
class BatchRule : public OrderRule {
 public:
  explicit BatchRule(const Node& node)
      : reorder_point_(node.policy.reorder_point.value()),
        batch_(node.policy.order_quantity.value()) {}

  [[nodiscard]] Quantity reorder_point(std::size_t /*state*/) const override {
    return reorder_point_;
  }

  [[nodiscard]] Decision decide(const Observation& seen) const override {
    const Quantity deficit = reorder_point_ - seen.position;
    return {deficit < batch_ ? batch_ : (deficit / batch_ + 1) * batch_};  // division is slow
  }

 private:
  Quantity reorder_point_;
  Quantity batch_;
};

}  // namespace stockproof::detail
