#pragma once

#include <string>
#include <vector>

#include "fit/candidate.hpp"
#include "stockproof/history.hpp"

namespace stockproof::detail {

/// Models whose mean follows the hours, the weekdays or the year. With no `wanted` names, only the
/// patterns that are seen to repeat are tried. `series` has the quantities, or the gaps.
std::vector<Candidate> fit_patterns(const History& history, const Series& series,
                                    const std::vector<std::string>& wanted);

}  // namespace stockproof::detail
