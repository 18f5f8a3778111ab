#include "window/window.hpp"

namespace stockproof::detail {

WindowLimits limits_of(const Policy& policy) {
  WindowLimits limits{policy.reorder_point, policy.order_up_to,
                      policy.type == PolicyType::kBaseStock ? 1 : policy.order_quantity};
  if (limits.low && limits.width) limits.high = *limits.low + *limits.width;
  if (limits.high && limits.width) limits.low = *limits.high - *limits.width;
  if (limits.low && limits.high) limits.width = *limits.high - *limits.low;
  return limits;
}

Window window_of(const Policy& policy) {
  const WindowLimits limits = limits_of(policy);
  return {limits.low.value(), limits.high.value()};
}

Quantity wanted_order(const Policy& policy, Quantity position) {
  const Window window = window_of(policy);
  const Quantity order = position <= window.low ? window.high - position : 0;
  return policy.order_quantity ? order - order % window.width() : order;
}

Policy policy_from(PolicyType type, Window window) {
  Policy policy{type};
  if (type != PolicyType::kBaseStock) policy.reorder_point = window.low;
  if (type == PolicyType::kBaseStock || type == PolicyType::kSS) {
    policy.order_up_to = window.high;
  } else {
    policy.order_quantity = window.width();
  }
  return policy;
}

}  // namespace stockproof::detail
