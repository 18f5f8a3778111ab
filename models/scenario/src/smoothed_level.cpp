#include "stockproof/detail/smoothed_level.hpp"

#include <algorithm>
#include <boost/math/distributions/binomial.hpp>
#include <cmath>

namespace stockproof::detail {

double SmoothedLevel::memory() const {
  return std::max(smoothing > 0 && reversion > 0 ? 1 / reversion : 0,
                  trend != 0 && damping < 1 ? 1 / (1 - damping) : 0);
}

const SmoothedLevel* smoothed_level(const Demand& demand) {
  const auto* periods = std::get_if<PeriodArrivals>(&demand.arrivals);
  return periods != nullptr ? periods->smoothed.get() : nullptr;
}

double binomial_trials(double mean, double variance) {
  return std::max(1.0, std::ceil(mean * mean / (mean - variance) - 1e-9));
}

Distribution count_with(double mean, double variance) {
  constexpr double kMostListed = 100;
  if (mean <= 0) return {dist::Constant{0}};
  if (variance > mean * (1 + 1e-6)) return {dist::NegativeBinomial{mean, std::sqrt(variance)}};
  if (variance > mean * (1 - 1e-6)) return {dist::Poisson{mean}};
  const double trials = binomial_trials(mean, variance);
  const double chance = std::min(mean / trials, 1.0);
  if (chance == 1) return {dist::Constant{trials}};
  const double sd = std::sqrt(mean * (1 - chance));
  if (sd > kMostListed / 10) return {dist::Normal{mean, sd}};
  const boost::math::binomial_distribution<double> binomial(trials, chance);
  const auto last = static_cast<Quantity>(std::min(trials, mean + kMostListed));
  dist::Discrete listed;
  for (auto count = static_cast<Quantity>(std::max(0.0, mean - kMostListed)); count <= last;
       ++count) {
    const double mass = pdf(binomial, static_cast<double>(count));
    if (mass < 1e-18) continue;
    listed.values.push_back(static_cast<double>(count));
    listed.probabilities.push_back(mass);
  }
  return {std::move(listed)};
}

}  // namespace stockproof::detail
