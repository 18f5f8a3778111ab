// Models whose quantities, or gaps, are independent draws.

#include <fmt/format.h>

#include <algorithm>
#include <boost/math/tools/minima.hpp>
#include <cmath>
#include <map>
#include <numbers>
#include <numeric>

#include "fit/candidate.hpp"
#include "stockproof/detail/limits.hpp"
#include "stockproof/detail/numbers.hpp"
#include "stockproof/detail/special_functions.hpp"
#include "stockproof/distribution.hpp"

namespace stockproof::detail {
namespace {

using Frequencies = std::map<double, double>;

std::function<double(double)> cdf_of(Distribution distribution) {
  return [distribution = std::move(distribution)](double x) { return cdf(distribution, x); };
}

Json per_period(Json quantity) {
  return {{"type", "per_period"}, {"quantity", std::move(quantity)}};
}

Json renewal(Json gap) {
  return {{"type", "renewal"}, {"interarrival", std::move(gap)}};
}

Candidate poisson_quantities(const Frequencies& frequencies, double mean) {
  double sum = 0;
  for (const auto& [x, times] : frequencies)
    sum += times * (x * std::log(mean) - mean - log_gamma(x + 1));
  return {"poisson", per_period({{"type", "poisson"}, {"mean", shortened(mean)}}), 1, sum,
          cdf_of({dist::Poisson{mean}})};
}

Candidate negative_binomial_quantities(const Frequencies& frequencies, double mean) {
  const auto log_likelihood = [&](double shape) {
    double sum = 0;
    for (const auto& [x, times] : frequencies) {
      sum += times * (log_gamma(x + shape) - log_gamma(shape) - log_gamma(x + 1) -
                      shape * std::log1p(mean / shape) - x * std::log1p(shape / mean));
    }
    return sum;
  };
  const double shape = likeliest(log_likelihood, 1e-6, 1e5 * mean);
  const double sd = std::sqrt(mean + mean * mean / shape);
  return {
      "negative_binomial",
      per_period({{"type", "negative_binomial"}, {"mean", shortened(mean)}, {"sd", shortened(sd)}}),
      2, log_likelihood(shape), cdf_of({dist::NegativeBinomial{mean, sd}})};
}

// It has a chance for each value in its range or, where a few values recur, a chance and a place
// for each of those.
Candidate empirical_quantities(const Frequencies& frequencies, double count) {
  dist::Discrete discrete;
  double sum = 0;
  for (const auto& [x, times] : frequencies) {
    discrete.values.push_back(x);
    discrete.probabilities.push_back(shortened(times / count));
    sum += times * std::log(times / count);
  }
  const auto distinct = static_cast<double>(frequencies.size());
  const double range = discrete.values.back() - discrete.values.front();
  const double parameters =
      std::max(1.0, count < 3 * distinct ? range : std::min(range, 2 * distinct - 1));
  const std::vector<Quantity> values(discrete.values.begin(), discrete.values.end());
  return {
      "empirical",
      per_period(
          {{"type", "discrete"}, {"values", values}, {"probabilities", discrete.probabilities}}),
      static_cast<int>(parameters), sum, cdf_of({discrete})};
}

Candidate weibull_gaps(const std::vector<double>& logs, const Moments& of_logs) {
  const double top = std::ranges::max(logs);
  const auto log_scale = [&](double shape) {
    double sum = 0;
    for (const double log : logs) sum += std::exp(shape * (log - top));
    return top + std::log(sum / of_logs.count) / shape;
  };
  const auto log_likelihood = [&](double shape) {
    return of_logs.count *
           (std::log(shape) - shape * log_scale(shape) + (shape - 1) * of_logs.mean - 1);
  };
  const double shape = likeliest(log_likelihood, limits::kSmallestShape, limits::kLargestShape);
  const double scale = std::exp(log_scale(shape));
  return {"weibull",
          renewal({{"type", "weibull"}, {"shape", shortened(shape)}, {"scale", shortened(scale)}}),
          2,
          log_likelihood(shape),
          cdf_of({dist::Weibull{shape, scale}}),
          {},
          {},
          scale * std::exp(log_gamma(1 + 1 / shape))};
}

Candidate lognormal_gaps(const Moments& of_logs) {
  const double mean = std::exp(of_logs.mean + of_logs.variance / 2);
  const double sd = mean * std::sqrt(std::expm1(of_logs.variance));
  return {
      "lognormal",
      renewal({{"type", "lognormal"}, {"mean", shortened(mean)}, {"sd", shortened(sd)}}),
      2,
      -of_logs.count * (of_logs.mean + (1 + std::log(2 * std::numbers::pi * of_logs.variance)) / 2),
      cdf_of({dist::Lognormal{mean, sd}}),
      {},
      {},
      mean};
}

}  // namespace

Moments moments_of(const Series& series) {
  Moments moments;
  for (const double x : series) {
    if (std::isnan(x)) continue;
    const double change = x - moments.mean;
    moments.mean += change / ++moments.count;
    moments.variance += change * (x - moments.mean);
  }
  moments.variance /= std::max(moments.count, 1.0);
  return moments;
}

double likeliest(const std::function<double(double)>& log_likelihood, double least, double most) {
  constexpr int kBits = 26;
  const auto loss = [&](double log_value) { return -log_likelihood(std::exp(log_value)); };
  return std::exp(
      boost::math::tools::brent_find_minima(loss, std::log(least), std::log(most), kBits).first);
}

double shortened(double value) {
  return parse_number<double>(fmt::format("{:.8g}", value)).value_or(value);
}

std::vector<Candidate> fit_quantities(const Series& quantities) {
  Frequencies frequencies;
  for (const double x : quantities) {
    if (!std::isnan(x)) ++frequencies[x];
  }
  const Moments moments = moments_of(quantities);
  std::vector<Candidate> candidates{poisson_quantities(frequencies, moments.mean),
                                    negative_binomial_quantities(frequencies, moments.mean)};
  if (frequencies.size() <= limits::kDiscreteValues)
    candidates.push_back(empirical_quantities(frequencies, moments.count));
  return candidates;
}

std::vector<Candidate> fit_gaps(const Series& gaps) {
  const Moments moments = moments_of(gaps);
  const double mean = moments.mean;
  std::vector<double> logs;
  for (const double gap : gaps) logs.push_back(std::log(gap));
  const Moments of_logs = moments_of(logs);
  const auto gamma_likelihood = [&](double shape) {
    return moments.count *
           (shape * std::log(shape / mean) - log_gamma(shape) + (shape - 1) * of_logs.mean - shape);
  };
  // A whole shape picks one model from a list, so BIC counts only the mean.
  const auto gamma_gaps = [&](const char* type, double shape, int parameters) {
    return Candidate{
        type, renewal({{"type", type}, {"shape", shortened(shape)}, {"mean", shortened(mean)}}),
        parameters, gamma_likelihood(shape), cdf_of({dist::Gamma{shape, mean}})};
  };
  const double shape = likeliest(gamma_likelihood, limits::kSmallestShape, limits::kLargestShape);
  const double below = std::max(2.0, std::floor(shape));
  const bool above = below < shape && gamma_likelihood(below + 1) > gamma_likelihood(below);
  std::vector<Candidate> candidates{{"exponential",
                                     {{"type", "poisson"}, {"rate", shortened(1 / mean)}},
                                     1,
                                     gamma_likelihood(1),
                                     cdf_of({dist::Exponential{mean}})},
                                    gamma_gaps("erlang", above ? below + 1 : below, 1),
                                    gamma_gaps("gamma", shape, 2)};
  if (of_logs.variance < 1e-10) {  // no density has a maximum then
    candidates[1].warnings.push_back(fmt::format(
        "The gaps are all {:.6g}, so a constant interarrival is the better model.", mean));
    return candidates;
  }
  candidates.push_back(weibull_gaps(logs, of_logs));
  candidates.push_back(lognormal_gaps(of_logs));
  return candidates;
}

}  // namespace stockproof::detail
