#pragma once

#include <array>
#include <cstddef>

#include "agenda.hpp"
#include "order_rule.hpp"

namespace stockproof::detail {

/// A rule's answers in one state of demand, for the positions at and just below its trigger. They
/// are worked out before the run, so that most decisions cost a lookup and no call.
struct Playbook {
  static constexpr std::size_t kDepth = 16;

  struct Play {
    Quantity quantity = 0;
    double wait = kNever;
  };

  Playbook(const OrderRule& rule, std::size_t state)
      : trigger(rule.reorder_point(state)), stop_level(rule.produce_up_to(state)) {
    // With no trigger a rule may look at more than the position, but no position is then this near.
    for (std::size_t depth = 0; depth < kDepth && trigger != kAnyPosition; ++depth) {
      for (const bool waited : {false, true})
        plays[depth][waited ? 1 : 0] =
            play_of(rule.decide({trigger - static_cast<Quantity>(depth), state, waited}));
    }
  }

  static Play play_of(const Decision& decision) {
    return {decision.quantity, decision.delay.value_or(kNever)};
  }

  Quantity trigger;
  std::optional<Quantity> stop_level;
  std::array<std::array<Play, 2>, kDepth>
      plays{};  ///< by depth, and by whether a wait has just ended
};

}  // namespace stockproof::detail
