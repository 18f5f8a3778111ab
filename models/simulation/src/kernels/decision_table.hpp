#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <vector>

#include "network_model.hpp"

namespace stockproof::detail {

/// A rule's decisions in one state of demand, for the positions at and just below its reorder
/// point. They are worked out before the run, so that most cost a lookup and no call.
class DecisionTable {
 public:
  struct Entry {
    Quantity quantity = 0;
    double delay = kNever;
  };

  DecisionTable(const OrderRule& rule, std::size_t state)
      : reorder_point_(rule.reorder_point(state)),
        state_(state),
        produce_up_to_(rule.produce_up_to(state)) {
    // A rule with no reorder point may see more than the position, but none is then this near.
    for (std::size_t depth = 0; depth < kDepth && reorder_point_ != kAnyPosition; ++depth) {
      const Quantity position = reorder_point_ - static_cast<Quantity>(depth);
      entries_[depth] = {ask(rule, position, false, 0, 0), ask(rule, position, true, 0, 0)};
    }
  }

  [[nodiscard]] Quantity reorder_point() const { return reorder_point_; }
  [[nodiscard]] std::optional<Quantity> produce_up_to() const { return produce_up_to_; }

  /// The position is at or below the reorder point. `rule` answers for those beyond the table.
  [[nodiscard]] Entry decide(const OrderRule& rule, Quantity position, bool delayed, Quantity net,
                             double now) const {
    const std::size_t depth =
        static_cast<std::size_t>(reorder_point_) - static_cast<std::size_t>(position);
    return depth < kDepth ? entries_[depth][delayed ? 1 : 0]
                          : ask(rule, position, delayed, net, now);
  }

 private:
  static constexpr std::size_t kDepth = 16;

  [[nodiscard, gnu::noinline]] Entry ask(const OrderRule& rule, Quantity position, bool delayed,
                                         Quantity net, double now) const {
    const Decision decision = rule.decide({position, state_, delayed, {}, net, now});
    return {decision.quantity, decision.delay.value_or(kNever)};
  }

  Quantity reorder_point_;
  std::array<std::array<Entry, 2>, kDepth> entries_{};
  std::size_t state_;
  std::optional<Quantity> produce_up_to_;
};

/// By node, and then by state of demand.
using DecisionTables = std::vector<std::vector<DecisionTable>>;

inline DecisionTables tabulate_decisions(const NetworkModel& network) {
  DecisionTables tables;
  for (const NodeModel& model : network.nodes) {
    const auto* markov = std::get_if<MarkovArrivals>(&model.node->demand.arrivals);
    tables.emplace_back();
    for (std::size_t state = 0; state < (markov != nullptr ? markov->d0.size() : 1); ++state)
      tables.back().emplace_back(*model.rule, state);
  }
  return tables;
}

}  // namespace stockproof::detail
