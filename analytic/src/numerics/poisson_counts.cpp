#include "numerics/poisson_counts.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "numerics/work.hpp"
#include "stockproof/errors.hpp"

namespace stockproof::detail {

MassRun convolve(const MassRun& a, const MassRun& b) {
  require_time(static_cast<double>(a.masses.size()) * static_cast<double>(b.masses.size()),
               "adding two counts");
  std::vector<double> sums(a.masses.size() + b.masses.size() - 1);
  for (std::size_t i = 0; i < a.masses.size(); ++i) {
    for (std::size_t j = 0; j < b.masses.size(); ++j) sums[i + j] += a.masses[i] * b.masses[j];
  }
  const auto notable = [](double mass) { return std::abs(mass) > 1e-26; };
  while (sums.size() > 1 && !notable(sums.back())) sums.pop_back();
  const auto first = std::find_if(sums.begin(), sums.end() - 1, notable);
  return {a.first + b.first + (first - sums.begin()), {first, sums.end()}};
}

MassRun overlay(const MassRun& a, const MassRun& b) {
  if (a.masses.empty()) return b;
  MassRun both{std::min(a.first, b.first)};
  for (Quantity count = both.first; count < std::max(a.end(), b.end()); ++count)
    both.masses.push_back(a.at(count) + b.at(count));
  return both;
}

MassRun from_tail(const std::vector<double>& beyond, double total) {
  MassRun run{0, {total}};
  for (const double chance : beyond) {
    run.masses.back() -= chance;
    run.masses.push_back(chance);
  }
  return run;
}

// Ratios outward from the mode, so that exp(-mean) never underflows.
MassRun poisson_masses(double mean, double cut) {
  require_room(2 * std::sqrt(-2 * mean * std::log(cut)), "the demand distribution");
  const auto mode = static_cast<Quantity>(mean);
  MassRun run{mode, {1.0}};
  std::vector<double>& masses = run.masses;
  for (; run.first > 0 && masses.back() > cut; --run.first) {
    masses.push_back(masses.back() * static_cast<double>(run.first) / mean);
  }
  std::ranges::reverse(masses);
  for (Quantity count = mode + 1; masses.back() > cut; ++count) {
    masses.push_back(masses.back() * mean / static_cast<double>(count));
  }
  const double total = std::reduce(masses.begin(), masses.end());
  for (double& mass : masses) mass /= total;
  return run;
}

CountDistribution poisson_count(double mean) {
  MassRun run = poisson_masses(mean, 1e-200);
  return {run.first, std::move(run.masses)};
}

QuantityMasses positive_masses(const Distribution& distribution) {
  QuantityMasses result = quantity_masses(distribution);
  std::vector<Mass>& masses = result.masses;
  std::erase_if(masses, [](const Mass& mass) { return mass.value == 0; });
  const double positive = at_least(distribution, 0.5);
  for (Mass& mass : masses) mass.probability /= positive;
  return result;
}

double mean_of(std::span<const Mass> masses) {
  double mean = 0;
  for (const Mass& mass : masses) mean += static_cast<double>(mass.value) * mass.probability;
  return mean;
}

// Panjer's recursion, from 1 in place of exp(-mean_count), and rescaled before it can overflow.
CountDistribution compound_poisson_count(double mean_count, const QuantityMasses& sizes,
                                         Quantity level) {
  if (level > sizes.exact_up_to) throw NoAnswer("the sizes take too many values to tabulate");
  constexpr double kRescaleAt = 0x1p600;
  constexpr double kNegligible = 1e-40;
  const double mean = mean_count * mean_of(sizes.masses);
  const auto terms = static_cast<double>(sizes.masses.size());
  // Past the level, go on while it is cheap: a table that reaches its end needs no subtraction.
  const double cheap = std::min(2e7 / terms, 2e6);
  const double end = std::max({static_cast<double>(level), cheap, mean});

  std::vector<double> masses{1};
  double log_scale = -mean_count;
  double peak = 1;
  std::size_t live = 0;  // everything before has been scaled to 0
  Quantity last_notable = 0;
  bool whole = mean_count == 0;
  require_room(mean, "the lead-time demand");
  for (Quantity total = 1; static_cast<double>(total) <= end && !whole; ++total) {
    if (total % 4096 == 0) {
      const auto size = static_cast<double>(total);
      require_room(size, "the lead-time demand");
      require_time(4 * size * std::min(size / 2, terms), "the lead-time demand");
    }
    double sum = 0;
    for (const auto& [size, probability] : sizes.masses) {
      if (size > total) break;
      sum += static_cast<double>(size) * probability * masses[total - size];
    }
    masses.push_back(sum * mean_count / static_cast<double>(total));
    peak = std::max(peak, masses.back());
    if (masses.back() > kNegligible * peak) last_notable = total;
    whole = static_cast<double>(total) > mean && total - last_notable > sizes.masses.back().value;
    if (peak > kRescaleAt) {
      for (std::size_t i = live; i < masses.size(); ++i) masses[i] /= kRescaleAt;
      while (masses[live] == 0) ++live;
      peak /= kRescaleAt;
      log_scale += std::log(kRescaleAt);
    }
  }

  const double total = std::reduce(masses.begin(), masses.end());
  const double kept = whole ? 1 : std::min(1.0, std::exp(log_scale + std::log(total)));
  const auto last = static_cast<double>(masses.size() - 1);
  double surplus = 0;
  for (std::size_t k = 0; k < masses.size(); ++k) {
    masses[k] *= kept / total;
    surplus += (last - static_cast<double>(k)) * masses[k];
  }
  if (whole) return {0, std::move(masses)};
  const double tail = std::max(1 - kept, 1e-300);
  return {0, std::move(masses), tail, std::max(tail, mean - last + surplus)};
}

}  // namespace stockproof::detail
