#include "stockproof/detail/smoothed_path.hpp"

#include <algorithm>
#include <boost/random/binomial_distribution.hpp>
#include <boost/random/gamma_distribution.hpp>
#include <boost/random/poisson_distribution.hpp>

#include "stockproof/detail/limits.hpp"

namespace stockproof::detail {
namespace {

Quantity draw_count(double mean, double dispersion, engine::RandomStream& stream) {
  constexpr double kLeastMean = 1e-12;
  if (mean < kLeastMean) return 0;
  if (dispersion < 1 - 1e-6) {
    const double trials = binomial_trials(mean, dispersion * mean);
    return boost::random::binomial_distribution<Quantity>(static_cast<Quantity>(trials),
                                                          std::min(mean / trials, 1.0))(stream);
  }
  if (dispersion > 1 + 1e-6)
    mean =
        boost::random::gamma_distribution<double>(mean / (dispersion - 1), dispersion - 1)(stream);
  return mean < kLeastMean ? 0 : boost::random::poisson_distribution<Quantity>(mean)(stream);
}

}  // namespace

Quantity SmoothedPath::draw(double mean, double variance, engine::RandomStream& stream) {
  const double expected = std::min(level() * mean, 1e3 * static_cast<double>(limits::kQuantity));
  const Quantity quantity = mean > 0 ? draw_count(expected, variance / mean, stream) : 0;
  // At a peak of the season, a larger gain could take the level below 0.
  const double gain = std::min(moves_.smoothing / usual_mean_, mean > 0 ? 1 / mean : 0);
  deviation_ =
      (1 - moves_.reversion) * (deviation_ + gain * (static_cast<double>(quantity) - expected));
  anchor_ = std::max(anchor_ + moves_.trend, 0.0);
  moves_.trend *= moves_.damping;
  return quantity;
}

}  // namespace stockproof::detail
