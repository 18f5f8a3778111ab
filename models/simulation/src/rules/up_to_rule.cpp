#include <algorithm>
#include <vector>

#include "rules/order_rule.hpp"

namespace stockproof::detail {
namespace {

/// (s,S), with one pair for all states or a pair for each. Base stock is the case s = S - 1.
class UpToRule final : public OrderRule {
 public:
  explicit UpToRule(const Policy& policy)
      : order_up_to_(policy.order_up_to_by_state.value_or(Levels{policy.order_up_to.value_or(0)})),
        reorder_point_(policy.reorder_point_by_state.value_or(
            Levels{policy.reorder_point.value_or(order_up_to_.front() - 1)})) {}

  [[nodiscard]] Quantity trigger(std::size_t state) const override {
    return in(state, reorder_point_);
  }

  [[nodiscard]] Decision decide(const Situation& situation) const override {
    return {in(situation.state, order_up_to_) - situation.position};
  }

  [[nodiscard]] std::optional<Quantity> stop_level(std::size_t state) const override {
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

}  // namespace

std::unique_ptr<const OrderRule> up_to_rule(const Policy& policy) {
  return std::make_unique<UpToRule>(policy);
}

}  // namespace stockproof::detail
