#pragma once

#include <map>

#include "periodic/period_system.hpp"
#include "solver.hpp"

namespace stockproof::detail {

struct ChainResult {
  Rates rates;
  std::map<Quantity, double> levels;  ///< the chance of each net stock at the end of a period
  std::size_t states = 0;
  double residual = 0;
  double truncation_error = 0;  ///< the chance per period of passing a bound on an unbounded stock
};

/// The long run of a complete policy, from the chain of the states that it reaches.
ChainResult solve_policy(const PeriodSystem& system, const Policy& policy);

}  // namespace stockproof::detail
