#pragma once

#include <algorithm>
#include <array>
#include <boost/math/distributions/normal.hpp>
#include <cmath>
#include <numeric>
#include <span>

namespace stockproof::detail {

/// Scores a rule by the cost of its quantile, which is the newsvendor's.
class QuantileLoss {
 public:
  explicit QuantileLoss(double service_level)
      : chance_(service_level),
        z_(boost::math::quantile(boost::math::normal(), service_level)),
        density_(pdf(boost::math::normal(), z_)) {}

  /// Wilson and Hilferty's approximation for a gamma variable, which is smooth even for rare
  /// demand.
  [[nodiscard]] double quantile_of(double mean, double variance) const {
    const double spread = std::min(variance / (9 * mean * mean), 0.5);
    const double root = std::max(0.0, 1 - spread + z_ * std::sqrt(spread));
    return mean * root * root * root;
  }

  /// What one level cost more than another, in a unit in which an error of x standard deviations
  /// costs about x^2 / 2 at any service level.
  [[nodiscard]] double regret(double level, double other, double demand, double deviation) const {
    return (cost(level, demand) - cost(other, demand)) * (1 / (deviation * density_));
  }

 private:
  [[nodiscard]] double cost(double level, double demand) const {
    return std::max(chance_ * (demand - level), (1 - chance_) * (level - demand));
  }

  double chance_;
  double z_;
  double density_;
};

/// Turns losses into weights that add up to 1. Each is in proportion to (1 - loss / 32)^32, which
/// is close to exp(-loss) and far quicker.
inline void weigh(std::span<double> losses) {
  constexpr double kHopeless = 32;
  const double least = std::ranges::min(losses);
  for (double& loss : losses) {
    loss = std::max(1 - (loss - least) / kHopeless, 0.0);
    for (int squaring = 0; squaring < 5; ++squaring) loss *= loss;
  }
  const double scale = 1 / std::reduce(losses.begin(), losses.end());
  for (double& weight : losses) weight *= scale;
}

}  // namespace stockproof::detail
