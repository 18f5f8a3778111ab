#pragma once

#include <optional>

#include "kernels/decision_table.hpp"

namespace stockproof::detail {

/// How most rules answer demands of one unit: they order a lot each time that the position falls to
/// the reorder point, at once or else after a delay that the next demand cuts short.
struct OrderCycle {
  Quantity lot;
  double delay;  ///< kNever if there is none
};

/// Empty unless the node keeps to a cycle from its first review on.
inline std::optional<OrderCycle> order_cycle_of(const NodeModel& model,
                                                const DecisionTable& table) {
  const Quantity point = table.reorder_point();
  if (point == kAnyPosition) return std::nullopt;
  const auto decide = [&](Quantity position, bool delayed) {
    return table.decide(*model.rule, position, delayed, position, 0);
  };
  const double delay = decide(point, false).delay;
  const Quantity lot = decide(point, delay < kNever).quantity;
  // It must leave the position above the reorder point, or on it with the delay running.
  const auto rejoins = [&](Quantity position, bool delayed) {
    const DecisionTable::Entry decision = decide(position, delayed);
    const Quantity after = position + decision.quantity;
    return after > point ? decision.delay == kNever
                         : after == point && delay < kNever && decision.delay == delay;
  };
  const bool starts = model.initial_stock > point || rejoins(model.initial_stock, false);
  const bool waits = decide(point, false).quantity == 0 && rejoins(point, true) &&
                     decide(point - 1, true).quantity == lot && rejoins(point - 1, true);
  if (!starts || lot < 1 || (delay < kNever && !waits)) return std::nullopt;
  return OrderCycle{lot, delay};
}

}  // namespace stockproof::detail
