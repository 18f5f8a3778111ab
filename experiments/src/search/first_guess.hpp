#pragma once

#include <vector>

#include "stockproof/scenario.hpp"

namespace stockproof::detail {

/// Where a search starts at one node, and the sizes of its steps.
struct FirstGuess {
  Policy policy;
  Quantity scale = 1;
  double time_between_demands = 1;
  Quantity level_scale = 1;  ///< a change of level that makes a real difference
  Quantity cap = 1;          ///< a `max_order`, in case that is free
};

/// Fills in what each policy leaves out: by an approximate model for a single node, and from the
/// economic order quantity and the lead-time demand in a network.
std::vector<FirstGuess> first_guesses(const Scenario& open);

}  // namespace stockproof::detail
