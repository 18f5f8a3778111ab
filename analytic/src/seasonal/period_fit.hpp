#pragma once

#include <span>

#include "seasonal/decision_process.hpp"

namespace stockproof::detail {

/// One period's choice among the policies of a type.
struct PeriodChoice {
  const Policy& open;  ///< it lacks the parameters that are to be chosen
  OrderRange range;
  Quantity lowest;  ///< of the positions that matter
  Quantity highest;
  Quantity stride;  ///< the longest step that a search tries
  Quantity never;   ///< a reorder point that no position comes near
};

/// The policy of the open type that comes nearest to an order at a position, and that orders at
/// no position above `reorder_point`.
Policy policy_like(const PeriodChoice& choice, Quantity reorder_point, Quantity position,
                   Quantity order);

/// The cheapest that a local search reaches from any of the starts. The first wins a tie.
Policy cheapest_in_period(const PeriodChoice& choice, const DecisionProcess::CostByPosition& cost,
                          std::span<const Policy> starts);

/// Those that differ from it by 1 in a free level or size, or in both levels.
std::vector<Policy> neighbours_of(const PeriodChoice& choice, const Policy& policy);

}  // namespace stockproof::detail
