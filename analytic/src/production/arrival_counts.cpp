// P(A > j) is the integral of rate * P(j arrivals by t) * P(time > t). Working from the survival
// function treats constant, discrete, mixed and heavy-tailed times alike.

#include "production/arrival_counts.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/poisson_counts.hpp"
#include "numerics/quadrature.hpp"
#include "numerics/work.hpp"
#include "stockproof/detail/distribution_math.hpp"

namespace stockproof::detail {
namespace {

constexpr double kNegligible = 1e-40;

// A Poisson count with one of these as its mean is all but never as far away as the other.
double well_beyond(double count) {
  return count + 14 * std::sqrt(count) + 100;
}

}  // namespace

CountTail arrivals_during(const Distribution& time, double rate, Quantity terms) {
  if (mean(time) == 0) return {};
  if (terms <= 0) return {{}, rate * mean(time), rate * rate * upper_moment(time, 2, 0) / 2};

  const double longest = tail_start(time, 2, kNegligible);
  const double count = std::min(static_cast<double>(terms), std::ceil(well_beyond(rate * longest)));
  const bool whole = count < static_cast<double>(terms);
  require_time(500 * count, "the demand during a production or set-up time");
  CountTail tail{std::vector<double>(static_cast<std::size_t>(count))};

  const double end = std::min(longest, well_beyond(count) / rate);
  const auto widest = [&](double t) { return (1 + 2 * std::sqrt(rate * t)) / rate; };
  for (const auto& [point, weight] : survival_rule(time, end, widest)) {
    const MassRun run = poisson_masses(rate * point, kNegligible);
    auto arrivals = static_cast<std::size_t>(run.first);
    for (const double mass : run.masses) {
      const double term = rate * weight * mass;
      if (arrivals < tail.beyond.size()) {
        tail.beyond[arrivals] += term;
      } else if (!whole) {
        tail.rest += term;
        tail.rest_depth += (static_cast<double>(arrivals) - count) * term;
      }
      ++arrivals;
    }
  }
  if (end < longest) {  // every later arrival is past the table
    const double first = excess(time, end);
    const double second = std::max(
        0.0, upper_moment(time, 2, end) - end * end * survival(time, end) - 2 * end * first);
    tail.rest += rate * first;
    tail.rest_depth += (rate * end - count) * rate * first + rate * rate * second / 2;
  }
  return tail;
}

}  // namespace stockproof::detail
