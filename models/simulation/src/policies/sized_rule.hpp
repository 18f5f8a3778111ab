#pragma once

#include <memory>
#include <utility>

#include "order_rule.hpp"
#include "order_sizes.hpp"

namespace stockproof::detail {

/// A delay is for a position on the reorder point, which a larger order passes.
inline Decision raised(const Decision& decision, const OrderSizes& sizes) {
  const Quantity units = sizes.raised(decision.quantity);
  return units == decision.quantity ? decision : Decision{units};
}

/// Raises another rule's orders to `min_order` and `order_multiple`. The cap is left to the caller,
/// which may have to review again.
class SizedRule final : public OrderRule {
 public:
  SizedRule(std::unique_ptr<const OrderRule> rule, OrderSizes sizes)
      : rule_(std::move(rule)), sizes_(sizes) {}

  [[nodiscard]] std::unique_ptr<const OrderRule> copy_for_path() const override {
    std::unique_ptr<const OrderRule> own = rule_->copy_for_path();
    return own ? std::make_unique<SizedRule>(std::move(own), sizes_) : nullptr;
  }

  [[nodiscard]] Quantity reorder_point(std::size_t state) const override {
    return rule_->reorder_point(state);
  }

  [[nodiscard]] Decision decide(const Observation& seen) const override {
    return raised(rule_->decide(seen), sizes_);
  }

  [[nodiscard]] std::optional<Quantity> produce_up_to(std::size_t state) const override {
    return rule_->produce_up_to(state);
  }

 private:
  std::unique_ptr<const OrderRule> rule_;
  OrderSizes sizes_;
};

}  // namespace stockproof::detail
