#pragma once

#include <optional>

#include "search/selection.hpp"

namespace stockproof::detail {

/// Where levels are fine, a contest would spend its budget on many that differ little. This finds
/// the lowest level that meets the targets with 95% confidence from two levels on either side of
/// it, which start `reach` lifts from `point`. The lots stay as they are. Empty if the budget or
/// the noise allows no such level to be found.
std::optional<Selection> calibrate_level(const PolicySpace& space, const Targets& targets,
                                         Point point, double reach, double indifference,
                                         SearchRuns& runs);

}  // namespace stockproof::detail
