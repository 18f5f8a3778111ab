// E[Y^power; Y > x] for each family. Moments, distribution functions and loss functions all follow
// from it.

#include <algorithm>
#include <cmath>
#include <numeric>

#include "stockproof/detail/distribution_math.hpp"
#include "stockproof/detail/markov_matrices.hpp"
#include "stockproof/detail/special_functions.hpp"

namespace stockproof::detail {
namespace {

struct Tail {
  int power;
  double x;
  bool closed;  // x itself is in the tail

  [[nodiscard]] bool holds(double value) const { return closed ? value >= x : value > x; }
  [[nodiscard]] double first_whole() const { return closed ? std::ceil(x) : std::floor(x) + 1; }
  [[nodiscard]] double from() const { return std::max(x, 0.0); }
};

double moment(const Distribution& distribution, Tail tail);

double moment(const dist::Constant& d, Tail tail) {
  return tail.holds(d.value) ? std::pow(d.value, tail.power) : 0;
}

double moment(const dist::Gamma& d, Tail tail) {
  const double scale = d.mean / d.shape;
  double factor = 1;
  for (int k = 0; k < tail.power; ++k) factor *= (d.shape + k) * scale;
  return factor * gamma_q(d.shape + tail.power, tail.x / scale);
}

double moment(const dist::Exponential& d, Tail tail) {
  return moment(dist::Gamma{1, d.mean}, tail);
}

double moment(const dist::Uniform& d, Tail tail) {
  const double low = std::clamp(tail.x, d.min, d.max);
  const double share = (d.max - low) / (d.max - d.min);
  if (tail.power == 0) return share;
  if (tail.power == 1) return share * (low + d.max) / 2;
  return share * (low * low + low * d.max + d.max * d.max) / 3;
}

double moment(const dist::Normal& d, Tail tail) {
  const double z = (tail.x - d.mean) / d.sd;
  const double beyond = normal_survival(z);
  if (tail.power == 0) return beyond;
  if (tail.power == 1) return d.mean * beyond + d.sd * normal_density(z);
  return (d.mean * d.mean + d.sd * d.sd) * beyond + d.sd * (d.mean + tail.x) * normal_density(z);
}

double moment(const dist::Lognormal& d, Tail tail) {
  const auto [location, scale] = log_parameters(d);
  const double k = tail.power;
  const double whole = k == 0 ? 1 : k == 1 ? d.mean : d.mean * d.mean + d.sd * d.sd;
  if (tail.x <= 0) return whole;
  return whole * normal_survival((std::log(tail.x) - location) / scale - k * scale);
}

double moment(const dist::Weibull& d, Tail tail) {
  const double order = 1 + tail.power / d.shape;
  return std::pow(d.scale, tail.power) * std::tgamma(order) *
         gamma_q(order, std::pow(tail.from() / d.scale, d.shape));
}

// From factorial(k) = E[X(X-1)...(X-k+1); X in the tail].
template <class Factorial>
double moment_from_factorials(int power, const Factorial& factorial) {
  return power == 2 ? factorial(2) + factorial(1) : factorial(power);
}

double moment(const dist::Poisson& d, Tail tail) {
  return moment_from_factorials(tail.power, [&](int k) {
    return std::pow(d.mean, k) * poisson_at_least(d.mean, tail.first_whole() - k);
  });
}

double gamma_poisson_moment(double mean, double shape, Tail tail) {
  return moment_from_factorials(tail.power, [&](int k) {
    const double first = tail.first_whole() - k;
    const double whole = k == 2 ? mean * mean * (shape + 1) / shape : std::pow(mean, k);
    return whole * (first <= 0 ? 1 : beta_i(first, shape + k, mean / (mean + shape)));
  });
}

double moment(const dist::Geometric& d, Tail tail) {
  return gamma_poisson_moment(d.mean, 1, tail);
}

double moment(const dist::NegativeBinomial& d, Tail tail) {
  return gamma_poisson_moment(d.mean, mixing_shape(d), tail);
}

double moment(const dist::Discrete& d, Tail tail) {
  double sum = 0;
  for (std::size_t i = 0; i < d.values.size(); ++i) {
    sum += d.probabilities[i] * moment(dist::Constant{d.values[i]}, tail);
  }
  return sum;
}

double moment(const dist::Mixture& d, Tail tail) {
  double sum = 0;
  for (std::size_t i = 0; i < d.weights.size(); ++i) {
    sum += d.weights[i] * moment(d.components[i], tail);
  }
  return sum;
}

double moment(const dist::PhaseType& d, Tail tail) {
  if (tail.power == 0 && tail.holds(0)) return 1;
  const auto sum = [](const std::vector<double>& v) { return std::reduce(v.begin(), v.end()); };
  const double x = tail.from();
  const std::vector<double> alive = evolve(d.initial, d.generator, x);
  if (tail.power == 0) return sum(alive);
  const std::vector<double> remaining = time_in_phases(alive, d.generator);
  if (tail.power == 1) return x * sum(alive) + sum(remaining);
  return x * x * sum(alive) + 2 * x * sum(remaining) +
         2 * sum(time_in_phases(remaining, d.generator));
}

double moment(const Distribution& distribution, Tail tail) {
  if (tail.holds(0)) {
    if (tail.power == 0) return 1;
    tail = {tail.power, 0, false};  // draws raised to 0 add nothing
  }
  const double shift = distribution.shift;
  const auto unshifted = [&](int power) {
    const Tail moved{power, tail.x - shift, tail.closed};
    return std::visit([&](const auto& family) { return moment(family, moved); },
                      distribution.family);
  };
  if (tail.power == 0 || shift == 0) return unshifted(tail.power);
  if (tail.power == 1) return std::max(0.0, unshifted(1) + shift * unshifted(0));
  return std::max(0.0, unshifted(2) + 2 * shift * unshifted(1) + shift * shift * unshifted(0));
}

}  // namespace

double upper_moment(const Distribution& distribution, int power, double x) {
  return moment(distribution, {power, x, false});
}

double at_least(const Distribution& distribution, double x) {
  return moment(distribution, {0, x, true});
}

LogParameters log_parameters(const dist::Lognormal& lognormal) {
  const double spread = lognormal.sd / lognormal.mean;
  const double log_variance = std::log1p(spread * spread);
  return {std::log(lognormal.mean) - log_variance / 2, std::sqrt(log_variance)};
}

double mixing_shape(const dist::NegativeBinomial& negative_binomial) {
  const auto [mean, sd] = negative_binomial;
  return mean * mean / (sd * sd - mean);
}

}  // namespace stockproof::detail
