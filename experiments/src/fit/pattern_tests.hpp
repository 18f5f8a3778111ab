#pragma once

// Whether a pattern repeats. The likelihood alone cannot say, as it takes each period to be
// independent, and so mistakes a slow drift or one outlier for a season.

#include <cstddef>

#include "fit/candidate.hpp"

namespace stockproof::detail {

/// For a short cycle, of which the series holds many.
bool has_cycle(const Series& series, std::ptrdiff_t length);

/// For a year of this many periods, of which it may hold only two.
bool has_season(const Series& series, double year);

}  // namespace stockproof::detail
