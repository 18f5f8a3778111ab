#pragma once

#include <algorithm>

#include "stockproof/detail/smoothed_level.hpp"
#include "stockproof/engine/random_stream.hpp"

namespace stockproof::detail {

/// One path of `smoothed` demand, a period at a time.
class SmoothedPath {
 public:
  /// `usual_mean` is that of a period at the first level, on average over the seasons.
  SmoothedPath(const SmoothedLevel& moves, double usual_mean)
      : moves_(moves), usual_mean_(usual_mean) {}

  /// The next period's quantity, from the mean and the variance that it has at the first level.
  Quantity draw(double mean, double variance, engine::RandomStream& stream);

  /// That of the next period, over the first.
  [[nodiscard]] double level() const { return std::max(anchor_ + deviation_, 0.0); }

 private:
  SmoothedLevel moves_;  // its trend is the next period's
  double usual_mean_;
  double anchor_ = 1;  // where the trend alone would have taken the level
  double deviation_ = 0;
};

}  // namespace stockproof::detail
