#pragma once

#include "stockproof/scenario.hpp"

namespace stockproof::detail {

/// About the fewest states with which the node's Markov chain could reach its accuracy: the
/// positions, times the likely ways to spread the outstanding orders over the lead time's phases.
double fewest_states(const Node& node);

}  // namespace stockproof::detail
