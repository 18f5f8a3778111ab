#pragma once

#include <algorithm>
#include <limits>

#include "stockproof/detail/order_table.hpp"
#include "window/packs.hpp"

namespace stockproof::detail {

/// The sizes that one period's order may have.
struct OrderRange {
  /// Of a period with no review.
  OrderRange() = default;
  explicit OrderRange(const Policy& policy)
      : packs(policy),
        largest(policy.max_order.value_or(std::numeric_limits<Quantity>::max() / 2) /
                packs.multiple * packs.multiple) {}

  [[nodiscard]] Quantity placed(Quantity wanted) const {
    return std::min(packs.raise(wanted), largest);
  }

  Packs packs;
  Quantity largest = 0;
};

/// What one period's policy orders at each inventory position.
class PositionRule {
 public:
  /// The policy is complete, and has no schedule. It must outlive the rule.
  PositionRule(const Policy& policy, const OrderRange& range)
      : policy_(&policy),
        range_(range),
        window_(policy.reorder_point || policy.order_up_to ? window_of(policy) : Window()) {}

  [[nodiscard]] Quantity order_at(Quantity position) const {
    return range_.placed(wanted_at(position));
  }

 private:
  [[nodiscard]] Quantity wanted_at(Quantity position) const {
    if (policy_->type == PolicyType::kOptimal) return policy_->table->order_in({&position, 1});
    if (policy_->type == PolicyType::kConstant) return policy_->order_quantity.value();
    if (position > window_.low) return 0;
    const Quantity gap = window_.high - position;
    return policy_->order_quantity ? gap - gap % window_.width() : gap;
  }

  const Policy* policy_;
  OrderRange range_;
  Window window_;
};

}  // namespace stockproof::detail
