#pragma once

#include "solver.hpp"

namespace stockproof::detail {

/// The long run of a Markovian node under a complete policy. Throws NoAnswer if its chain is too
/// large.
Solution solve_markov(const Node& node, bool with_distribution);

/// The cost alone, which may take fewer states.
double markov_cost(const Node& node);

}  // namespace stockproof::detail
