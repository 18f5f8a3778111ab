#pragma once

#include <span>
#include <vector>

#include "periodic/period_system.hpp"
#include "stockproof/next_order.hpp"

namespace stockproof::detail {

/// What is charged to an order of each quantity from 0, up to at least `listed` and every quantity
/// that could be best. `pipeline` is due in 1, 2, ... periods.
std::vector<OrderOutcome> order_outcomes(const PeriodSystem& system,
                                         std::span<const Quantity> stock,
                                         std::span<const Quantity> pipeline, Quantity listed = 0);

/// The cheapest that `max_order` and the packs allow; of several equally cheap, the smallest.
const OrderOutcome& cheapest(const PeriodSystem& system, const std::vector<OrderOutcome>& outcomes,
                             const Packs& packs);

/// What a complete policy orders at a review.
Quantity policy_order(const PeriodSystem& system, const Policy& policy,
                      std::span<const Quantity> stock, std::span<const Quantity> pipeline);

}  // namespace stockproof::detail
