#pragma once

#include <optional>

#include "periodic/policy_chain.hpp"

// Lost sales of stock that keeps, where the lead time is so short that the chain has a closed form.
// The work then grows with the volume of demand, and not with its square.

namespace stockproof::detail {

/// For `sS` or `base_stock` with no lead time, and for `base_stock` with a lead time of 1.
std::optional<ChainResult> solve_by_formula(const PeriodSystem& system, const Policy& policy,
                                            bool with_distribution);

/// The proven best `sS` or `base_stock` policy with no lead time.
std::optional<Policy> best_by_formula(const PeriodSystem& system, const Policy& open);

}  // namespace stockproof::detail
