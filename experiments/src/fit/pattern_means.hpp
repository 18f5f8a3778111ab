#pragma once

#include <cstddef>
#include <vector>

#include "fit/candidate.hpp"

namespace stockproof::detail {

/// Where each period of a history falls in one cycle, such as the week or the year.
struct PlacesInCycle {
  std::size_t count = 1;
  std::vector<std::size_t> of_period;  ///< empty for a cycle of one place

  [[nodiscard]] std::size_t at(std::size_t period) const {
    return of_period.empty() ? 0 : of_period[period];
  }
};

/// The likeliest Poisson means that are a factor for the place in a short cycle, times one for the
/// place in a long one. The short cycle runs fastest in the list. With `waves` above 0, the
/// logarithm of the second factor is a sum of that many waves.
std::vector<double> pattern_means(const Series& series, const PlacesInCycle& inner,
                                  const PlacesInCycle& outer, int waves);

}  // namespace stockproof::detail
