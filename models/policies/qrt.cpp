#include "batch_rule.hpp"
#include "node_check.hpp"
#include "stockproof/detail/periods.hpp"
#include "stockproof/detail/policy_schedule.hpp"

namespace stockproof::detail {
namespace {

/// (Q,R,T): as (r,Q), except that a position of exactly R may stand for a while.
class DelayedBatchRule final : public BatchRule {
 public:
  explicit DelayedBatchRule(const Node& node)
      : BatchRule(node), delay_(node.policy.delay.value()) {}

  [[nodiscard]] Decision decide(const Observation& seen) const override {
    if (delay_ == 0) return BatchRule::decide(seen);
    const Quantity deficit = reorder_point(0) - seen.position;
    if (deficit == 0) return seen.delayed ? BatchRule::decide(seen) : Decision{0, delay_};
    Decision decision = BatchRule::decide({seen.position + 1});
    if (decision.quantity == deficit) decision.delay = delay_;
    return decision;
  }

 private:
  double delay_;
};

void check_delay(const NodeCheck& check) {
  const auto is_prompt = [](const Policy& entry) { return entry.delay == 0; };
  if (!review_period(check.node) || std::ranges::all_of(entries_of(check.node.policy), is_prompt))
    return;
  check.refuse("policy.delay",
               "has no meaning under periodic review, which orders only at reviews; use rQ");
}

}  // namespace

PolicyForm qrt_policy() {
  return {.type = PolicyType::kQRT,
          .name = "QRT",
          .parameters = {kReorderPoint,
                         kOrderQuantity,
                         {"delay", ParameterRole::kDelay, &Policy::delay}},
          .make_rule = rule_of<DelayedBatchRule>,
          .features = {Feature::kOrderDelay},
          .check = check_delay};
}

}  // namespace stockproof::detail
