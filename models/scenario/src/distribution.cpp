#include "stockproof/distribution.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "stockproof/detail/distribution_math.hpp"
#include "stockproof/detail/overloaded.hpp"
#include "stockproof/detail/recent_answers.hpp"
#include "stockproof/errors.hpp"

namespace stockproof {

double mean(const Distribution& distribution) {
  return detail::upper_moment(distribution, 1, 0);
}

double variance(const Distribution& distribution) {
  const double first = mean(distribution);
  return std::max(0.0, detail::upper_moment(distribution, 2, 0) - first * first);
}

double cdf(const Distribution& distribution, double x) {
  return std::max(0.0, 1 - detail::survival(distribution, x));
}

namespace detail {
namespace {

constexpr double kMaxListed = 2e6;
constexpr std::size_t kMaxMasses = 200'000;
constexpr double kMaxLightMasses = 4e6;
constexpr double kMaxLumped = 1e-4;
constexpr double kNegligible = 1e-17;

void add_break_points(const Distribution& distribution, double offset, double limit,
                      std::vector<double>& points) {
  const double origin = offset + distribution.shift;
  points.push_back(offset);
  points.push_back(origin);
  const auto whole_numbers = [&] {
    const double last = std::min(limit - origin, tail_start({distribution.family}, 2, kNegligible));
    if (last > kMaxListed) throw NoAnswer("a distribution takes too many values to integrate over");
    for (int k = 1; k <= last + 1; ++k) points.push_back(origin + k);
  };
  // A narrow density is nearly a jump, and could hide between the nodes of a wide panel.
  const auto landmarks = [&] {
    const Distribution unshifted{distribution.family};
    const double centre = origin + mean(unshifted);
    const auto* normal = std::get_if<dist::Normal>(&distribution.family);
    const double sd = normal != nullptr ? normal->sd : std::sqrt(variance(unshifted));
    for (const int step : {-9, -6, -3, 0, 3, 6, 9}) points.push_back(centre + step * sd);
  };
  std::visit(Overloaded{
                 [&](const dist::Constant& d) { points.push_back(origin + d.value); },
                 [&](const dist::Uniform& d) {
                   points.push_back(origin + d.min);
                   points.push_back(origin + d.max);
                 },
                 [&](const dist::Discrete& d) {
                   for (const double value : d.values) points.push_back(origin + value);
                 },
                 [&](const dist::Mixture& d) {
                   for (const auto& part : d.components)
                     add_break_points(part, origin, limit, points);
                 },
                 [&](const dist::Poisson&) { whole_numbers(); },
                 [&](const dist::Geometric&) { whole_numbers(); },
                 [&](const dist::NegativeBinomial&) { whole_numbers(); },
                 [&](const auto&) { landmarks(); },
             },
             distribution.family);
}

// P(rounded draw >= count); halves round up.
double quantity_at_least(const Distribution& distribution, Quantity count) {
  return at_least(distribution, static_cast<double>(count) - 0.5);
}

// Bisection skips the gaps, so that values of 0 and 10,000 cost no more than 0 and 1. The two ends
// carry the chance of at least their value.
void add_masses(const Distribution& distribution, Mass from, Mass past, std::size_t most,
                std::vector<Mass>& masses) {
  if (from.probability <= past.probability || masses.size() == most) return;
  if (past.value == from.value + 1) {
    masses.push_back({from.value, from.probability - past.probability});
    return;
  }
  const Quantity middle = from.value + (past.value - from.value) / 2;
  const Mass split{middle, quantity_at_least(distribution, middle)};
  add_masses(distribution, from, split, most, masses);
  add_masses(distribution, split, past, most, masses);
}

}  // namespace

double survival(const Distribution& distribution, double x) {
  return upper_moment(distribution, 0, x);
}

double excess(const Distribution& distribution, double x) {
  return std::max(0.0, upper_moment(distribution, 1, x) - x * survival(distribution, x));
}

double tail_start(const Distribution& distribution, int power, double share) {
  const double allowed = share * (power == 0 ? 1 : upper_moment(distribution, power, 0));
  const auto beyond = [&](double x) { return upper_moment(distribution, power, x) <= allowed; };
  if (beyond(0)) return 0;
  thread_local RecentAnswers<double> recent;
  return recent.find(distribution, {static_cast<double>(power), share}, [&] {
    double low = 0;
    double high = std::max(mean(distribution), 1e-300);
    while (!beyond(high) && high < 1e150) {
      low = high;
      high *= 2;
    }
    for (int step = 0; step < 200 && high - low > 1e-12 * high; ++step) {
      const double middle = (low + high) / 2;
      (beyond(middle) ? high : low) = middle;
    }
    return high;
  });
}

std::optional<double> constant_value(const Distribution& distribution) {
  if (const auto* constant = std::get_if<dist::Constant>(&distribution.family)) {
    return std::max(0.0, constant->value + distribution.shift);
  }
  const double value = mean(distribution);
  const double slack = 1e-14 * value;
  const bool single = at_least(distribution, value - slack) > 1 - 1e-14 &&
                      survival(distribution, value + slack) == 0;
  return single ? std::optional(value) : std::nullopt;
}

std::vector<double> break_points(const Distribution& distribution, double limit) {
  std::vector<double> points;
  add_break_points(distribution, 0, limit, points);
  std::erase_if(points, [&](double point) { return point <= 0 || point >= limit; });
  std::ranges::sort(points);
  points.erase(std::unique(points.begin(), points.end()), points.end());
  return points;
}

Distribution stretched(Distribution distribution, double factor) {
  distribution.shift *= factor;
  std::visit(Overloaded{
                 [&](dist::Constant& d) { d.value *= factor; },
                 [&](dist::Uniform& d) {
                   d = {factor * d.min, factor * d.max};
                 },
                 [&](dist::Normal& d) {
                   d = {factor * d.mean, factor * d.sd};
                 },
                 [&](dist::Lognormal& d) {
                   d = {factor * d.mean, factor * d.sd};
                 },
                 [&](dist::Weibull& d) { d.scale *= factor; },
                 [&](dist::NegativeBinomial& d) {
                   d = {factor * d.mean, std::sqrt(factor) * d.sd};
                 },
                 [&](dist::Discrete& d) {
                   for (double& value : d.values) value *= factor;
                 },
                 [&](dist::Mixture& d) {
                   for (Distribution& part : d.components) part = stretched(part, factor);
                 },
                 [&](dist::PhaseType& d) {
                   for (std::vector<double>& row : d.generator) {
                     for (double& rate : row) rate /= factor;
                   }
                 },
                 [&](auto& d) { d.mean *= factor; },
             },
             distribution.family);
  return distribution;
}

bool is_count(const Distribution& distribution) {
  const auto& family = distribution.family;
  return std::holds_alternative<dist::Poisson>(family) ||
         std::holds_alternative<dist::Geometric>(family) ||
         std::holds_alternative<dist::NegativeBinomial>(family);
}

double mean_quantity(const Distribution& distribution) {
  if (const auto value = constant_value(distribution)) return std::round(*value);
  if (const auto* discrete = std::get_if<dist::Discrete>(&distribution.family)) {
    double total = 0;
    for (std::size_t i = 0; i < discrete->values.size(); ++i)
      total += discrete->probabilities[i] *
               std::round(std::max(0.0, discrete->values[i] + distribution.shift));
    return total;
  }
  if (is_count(distribution) && distribution.shift == 0) return mean(distribution);
  if (const auto* mixture = std::get_if<dist::Mixture>(&distribution.family);
      mixture != nullptr && distribution.shift == 0) {
    return std::transform_reduce(
        mixture->weights.begin(), mixture->weights.end(), mixture->components.begin(), 0.0,
        std::plus(),
        [](double weight, const Distribution& part) { return weight * mean_quantity(part); });
  }
  // Rounding cancels out where a density is smooth over many units, and clear of 0.
  const auto& family = distribution.family;
  if ((std::holds_alternative<dist::Gamma>(family) ||
       std::holds_alternative<dist::Lognormal>(family)) &&
      distribution.shift == 0 && variance(distribution) > 100 && cdf(distribution, 10) < 1e-9)
    return mean(distribution);
  constexpr Quantity kSummed = 5000;  // beyond this, rounding moves a draw by under 1e-4 of itself
  thread_local RecentAnswers<double> recent;
  return recent.find(distribution, {}, [&] {
    double sum = 0;
    for (Quantity count = 1; count <= kSummed; ++count) {
      const double term = quantity_at_least(distribution, count);
      sum += term;
      if (term <= kNegligible * sum) break;
    }
    return sum + excess(distribution, kSummed);
  });
}

QuantityMasses quantity_masses(const Distribution& distribution) {
  QuantityMasses result;
  std::vector<Mass>& masses = result.masses;
  const Quantity past = std::llround(std::min(tail_start(distribution, 1, kNegligible), 1e15)) + 2;
  // A light tail is listed to its end, even at a large volume.
  const double width = static_cast<double>(past) -
                       std::max(0.0, mean(distribution) - 9 * std::sqrt(variance(distribution)));
  const bool is_light = width < std::min(kMaxLightMasses, 60 * std::sqrt(variance(distribution)));
  const std::size_t most = is_light ? SIZE_MAX : kMaxMasses;
  add_masses(distribution, {0, 1}, {past, quantity_at_least(distribution, past)}, most, masses);
  if (masses.size() < most) return result;

  result.exact_up_to = masses.back().value;
  const double rest = quantity_at_least(distribution, result.exact_up_to + 1);
  if (rest > kMaxLumped)
    throw NoAnswer(fmt::format("a quantity takes more than {} values", kMaxMasses));
  if (rest == 0) return result;
  const auto last = static_cast<double>(result.exact_up_to);
  const double centre = last + std::max(1.0, excess(distribution, last) / rest);
  const double upper_share = centre - std::floor(centre);
  masses.push_back({static_cast<Quantity>(centre), rest * (1 - upper_share)});
  masses.push_back({static_cast<Quantity>(centre) + 1, rest * upper_share});
  return result;
}

}  // namespace detail
}  // namespace stockproof
