#pragma once

#include <optional>
#include <vector>

#include "stockproof/distribution.hpp"

namespace stockproof::detail {

/// The tails of a Poisson, geometric or negative binomial count, summed from the ratios of
/// neighbouring chances. At a large mean that is far quicker than their special functions.
class CountTails {
 public:
  /// Empty for another family, or for a count that is spread too widely. It ignores the shift.
  static std::optional<CountTails> of(const Distribution& distribution);

  [[nodiscard]] double at_least(double count) const;

 private:
  CountTails(double mean, double variance);

  double first_ = 0;
  std::vector<double> tails_;
};

}  // namespace stockproof::detail
