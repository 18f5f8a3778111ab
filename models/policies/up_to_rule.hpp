#pragma once

#include <algorithm>
#include <vector>

#include "order_rule.hpp"

namespace stockproof::detail {

/// (s,S), with one pair for all states or a pair for each. Base stock is the case s = S - 1.
class UpToRule final : public OrderRule {
 public:
  explicit UpToRule(const Node& node)
      : order_up_to_(
            node.policy.order_up_to_by_state.value_or(Levels{node.policy.order_up_to.value_or(0)})),
        reorder_point_(node.policy.reorder_point_by_state.value_or(
            Levels{node.policy.reorder_point.value_or(order_up_to_.front() - 1)})) {}

  [[nodiscard]] Quantity reorder_point(std::size_t state) const override {
    return in(state, reorder_point_);
  }

  [[nodiscard]] Decision decide(const Observation& seen) const override {
    return {in(seen.state, order_up_to_) - seen.position};
  }

  [[nodiscard]] std::optional<Quantity> produce_up_to(std::size_t state) const override {
    return in(state, order_up_to_);
  }

 private:
  using Levels = std::vector<Quantity>;

  static Quantity in(std::size_t state, const Levels& levels) {
    return levels[std::min(state, levels.size() - 1)];
  }

  Levels order_up_to_;
  Levels reorder_point_;
};

}  // namespace stockproof::detail
