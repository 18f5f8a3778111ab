#pragma once

#include <memory>

#include "periodic/order_bounds.hpp"
#include "periodic/period_system.hpp"
#include "stockproof/detail/order_table.hpp"

namespace stockproof::detail {

struct IteratedValues {
  std::shared_ptr<const OrderTable> table;
  double lower_bound = 0;  ///< on the cost of any policy within the bounds
  double upper_bound = 0;  ///< on the cost of the table
  std::size_t states = 0;
  int iterations = 0;
};

/// Relative value iteration. Throws NoAnswer, before any work, if the problem is too large.
IteratedValues iterate_values(const PeriodSystem& system, const OrderBounds& bounds);

}  // namespace stockproof::detail
