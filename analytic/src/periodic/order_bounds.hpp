#pragma once

#include "periodic/period_system.hpp"

namespace stockproof::detail {

/// The limits within which value iteration looks for a policy.
struct OrderBounds {
  Quantity order = 0;
  Quantity position = 0;  ///< after ordering
  Quantity backlog = 0;
  bool proven = true;  ///< some optimal policy keeps within them
};

/// Throws NoAnswer if more stock is never worse.
OrderBounds order_bounds(const PeriodSystem& system);

}  // namespace stockproof::detail
