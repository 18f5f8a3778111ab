#pragma once

#include <optional>

#include "periodic/period_system.hpp"
#include "solver.hpp"

namespace stockproof::detail {

struct ChainResult {
  Rates rates;
  std::optional<StockDistribution> distribution;  ///< of net stock at the end of a period
  std::size_t states = 0;
  double residual = 0;
  double truncation_error = 0;  ///< the chance per period of passing a bound on an unbounded stock
};

/// The long run of a complete policy, from the chain of the states that it reaches.
ChainResult solve_chain(const PeriodSystem& system, const Policy& policy, bool with_distribution);

/// The same, by a formula where there is one.
ChainResult solve_policy(const PeriodSystem& system, const Policy& policy,
                         bool with_distribution = false);

}  // namespace stockproof::detail
