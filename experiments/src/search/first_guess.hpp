#pragma once

#include <vector>

#include "stockproof/scenario.hpp"

namespace stockproof::detail {

/// Where a search starts at one node, and the sizes of its steps.
struct FirstGuess {
  Policy policy;
  Quantity scale = 1;
  double time_between_demands = 1;
};

/// Fills in what each policy leaves out, from the economic order quantity and the lead-time demand.
std::vector<FirstGuess> first_guesses(const Scenario& open);

}  // namespace stockproof::detail
