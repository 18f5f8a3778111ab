#include "stockproof/detail/demand_law.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "numerics/count_distribution.hpp"

namespace stockproof::detail {
namespace {

constexpr double kLumpsInDeviation = 8;

// All three families have p(k) = (a + b / k) p(k - 1), as in Panjer's recursion.
CountDistribution panjer_count(double mean, double variance) {
  constexpr double kNegligible = 1e-7;
  constexpr std::size_t kMostListed = 4000;
  if (mean < 1e-12) return {0, {1}};
  const double part = mean - std::floor(mean);
  // No count has less variance than one that takes only the two values around its mean.
  if (variance <= part * (1 - part) + 1e-9) return {static_cast<Quantity>(mean), {1 - part, part}};
  const double a = 1 - mean / variance;
  const double b = mean * mean / variance - a;
  const auto mode = static_cast<Quantity>(std::max(0.0, b / (1 - a)));
  std::vector<double> masses;
  masses.reserve(200);
  masses.push_back(1);
  Quantity first = mode;
  for (double mass = 1; first > 0 && mass > kNegligible; --first) {
    const auto count = static_cast<double>(first);
    mass *= count / (a * count + b);
    masses.push_back(mass);
  }
  std::ranges::reverse(masses);
  const double least = kNegligible * std::min(1.0, mean * mean / variance);
  auto count = static_cast<double>(mode);
  for (double mass = 1; masses.size() < kMostListed;) {
    mass *= a + b / ++count;
    if (!(mass > least)) break;
    masses.push_back(mass);
  }
  const double scale = 1 / std::reduce(masses.begin(), masses.end());
  for (double& mass : masses) mass *= scale;
  return {first, std::move(masses)};
}

// Demand that is rare and large has a tail that is far longer than its standard deviation.
double lump_for(TotalDemand total) {
  constexpr double kLumpsInSize = 24;
  const double size = total.mean > 0 ? total.variance / total.mean : 0;
  return std::max(1.0, std::floor(std::max(std::sqrt(total.variance) / kLumpsInDeviation,
                                           size / kLumpsInSize)));
}

}  // namespace

DemandLaw::DemandLaw(TotalDemand total)
    : lump_(lump_for(total)),
      table_(std::make_shared<const CountDistribution>(
          panjer_count(total.mean / lump_, total.variance / (lump_ * lump_)))),
      mean_(lump_ * table_->mean()) {}

double DemandLaw::excess(double level) const {
  const double below = std::floor(level / lump_);
  const LevelOutcome next = table_->at(static_cast<Quantity>(below) + 1);
  return lump_ * (next.backorders + (below + 1 - level / lump_) * next.empty);
}

double DemandLaw::squared_excess(double level) const {
  double sum = 0;
  const std::vector<double>& masses = table_->masses();
  double excess = lump_ * static_cast<double>(table_->last()) - level;
  for (auto mass = masses.rbegin(); mass != masses.rend() && excess > 0; ++mass, excess -= lump_)
    sum += *mass * excess * excess;
  return sum;
}

// A lump's mass is spread over the units around it.
double DemandLaw::above(double level) const {
  const double from = level + 0.5 - lump_ / 2;
  return (excess(from) - excess(from + lump_)) / lump_;
}

Quantity DemandLaw::quantile(double chance) const {
  Quantity low = -1;
  Quantity high = lump() * (table_->last() + 1);
  while (high - low > 1) {
    const Quantity middle = std::midpoint(low, high);
    (above(static_cast<double>(middle)) <= 1 - chance ? high : low) = middle;
  }
  return high;
}

}  // namespace stockproof::detail
