#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "stockproof/detail/demand_law.hpp"

namespace stockproof::detail {

/// The periods whose demand an order must meet, counted from the review, and the chance of meeting
/// it that the costs imply.
struct Cover {
  std::size_t from = 0;
  std::size_t to = 1;
  double service_level = 0.9;
  bool carries_over = true;  ///< stock that is left is there for the next order's periods

  [[nodiscard]] double length() const { return static_cast<double>(to - from); }
};

/// The coming periods, as `smoothed` demand with no reversion.
struct Forecast {
  std::vector<double> means;
  double level = 0;  ///< the mean of a period before its seasons
  double trend = 0;
  double smoothing = 0;
  double dispersion = 1;   ///< with outliers held in, which suits the choice of a level
  double calibration = 1;  ///< the factor on it that recent errors call for
  double margin = 0;       ///< the standard deviations by which a level is best moved

  /// The variance of a total is dispersion (own + 2 cross smoothing + drift smoothing^2).
  struct Shape {
    double own = 0;
    double cross = 0;
    double drift = 0;

    [[nodiscard]] double at(double gain) const { return own + gain * (2 * cross + gain * drift); }
  };

  [[nodiscard]] Shape shape(std::size_t from, std::size_t to) const {
    Shape sums;
    double later = 0;  // the seasons of the counted periods that an error here would move
    for (std::size_t period = to; period-- > 0;) {
      const double counted = period >= from ? means[period] : 0;
      sums = {sums.own + counted, sums.cross + counted * later,
              sums.drift + means[period] * later * later};
      later += counted / level;
    }
    return sums;
  }
  /// Rare sales are at least as uncertain as a toss for one unit in each period.
  [[nodiscard]] TotalDemand total(std::size_t from, std::size_t to, double factor = 1) const {
    const Shape sums = shape(from, to);
    double least = 0;
    for (std::size_t period = from; period < to; ++period)
      least += means[period] * std::max(1 - means[period], 0.0);
    return {sums.own, std::max(factor * dispersion * sums.at(smoothing), least)};
  }
  [[nodiscard]] TotalDemand calibrated(std::size_t from, std::size_t to) const {
    return total(from, to, calibration);
  }
};

/// A margin moves a level by moving the mean that it is set for.
inline double mean_factor(double margin, TotalDemand total) {
  return total.mean > 0 ? std::max(0.5, 1 + margin * std::sqrt(total.variance) / total.mean) : 1;
}

/// Each period's trend is this share of the one before.
constexpr double kDamping = 0.9;

/// The rough size of the variance of a period with this mean, up to a factor.
inline double usual_variance(double mean) {
  return mean * std::sqrt(std::max(mean, 1.0));
}

}  // namespace stockproof::detail
