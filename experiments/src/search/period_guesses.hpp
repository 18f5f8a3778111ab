#pragma once

#include <vector>

#include "search/first_guess.hpp"
#include "stockproof/detail/timetable.hpp"

namespace stockproof::detail {

/// Where a search by period starts at one node.
struct PeriodGuesses {
  FirstGuess usual;  ///< for the mean period
  std::vector<Policy> entries;
  std::vector<bool> is_idle;  ///< the entry orders nothing, as its order would come too late
};

/// A complete policy for each node and each period of the timetable. They come from a dynamic
/// program on a coarse model where one fits, and otherwise from the demand just ahead.
std::vector<PeriodGuesses> period_guesses(const Scenario& open, const Timetable& timetable);

}  // namespace stockproof::detail
