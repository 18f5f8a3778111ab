#include "numerics/poisson_counts.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "numerics/convolution.hpp"
#include "numerics/work.hpp"
#include "stockproof/errors.hpp"

namespace stockproof::detail {

namespace {

MassRun trimmed(Quantity first, std::vector<double> masses, double cut) {
  const auto notable = [&](double mass) { return std::abs(mass) > cut; };
  while (masses.size() > 1 && !notable(masses.back())) masses.pop_back();
  const auto kept = std::find_if(masses.begin(), masses.end() - 1, notable);
  return {first + (kept - masses.begin()), {kept, masses.end()}};
}

// Chernoff's bound: a total of copies passes this, upward or downward, with a chance below 1e-17.
double total_bound(const std::vector<double>& masses, Quantity copies, double direction) {
  constexpr double kLogOdds = 39;
  const auto size = static_cast<double>(masses.size() - 1);
  const auto times = static_cast<double>(copies);
  double reach = times * size;  // from the far end
  for (double slope = 1 / (size + 1); slope * size < 2000; slope *= 1.5) {
    spend(3 * size, "the demand over several periods");
    const double ratio = std::exp(-slope);
    double sum = 1e-300;
    for (std::size_t i = 0; i < masses.size(); ++i)
      sum = sum * ratio + masses[direction > 0 ? i : masses.size() - 1 - i] + 1e-300;
    const double bound = times * size + (times * std::log(sum) + kLogOdds) / slope;
    if (bound > reach && reach < times * size) break;
    reach = std::min(reach, bound);
  }
  return direction > 0 ? reach : times * size - reach;
}

// A long total is the sum of two halves. The halving stops where so few are expected that the first
// terms of the Poisson mixture are all that count.
MassRun compound_by_halves(double mean_count, const MassRun& size) {
  constexpr double kFew = 1.0 / 64;
  MassRun total{0, {1.0}};
  if (mean_count > kFew) {
    // The chance of no demand at all is kept apart, as its rounding would drown the far tail.
    MassRun half = compound_by_halves(mean_count / 2, size);
    const double none = half.first == 0 ? std::exchange(half.masses.front(), 0) : 0;
    total = convolve(half, half, kNegligibleMass);
    if (none > 0) {
      for (double& mass : half.masses) mass *= 2 * none;
      half.masses.front() = none * none;
      total = overlay(total, half);
    }
  } else {
    MassRun term = total;
    for (int count = 1; count <= 8; ++count) {
      term = convolve(term, size, kNegligibleMass);
      for (double& mass : term.masses) mass *= mean_count / count;
      total = overlay(total, term);
    }
  }
  const auto sum = std::accumulate(total.masses.begin(), total.masses.end(), 0.0L);
  for (double& mass : total.masses) mass /= static_cast<double>(sum);
  return total;
}

// Panjer's recursion keeps the digits of the far tail, so it is used wherever it is quick.
bool halves_are_quicker(double mean_count, const QuantityMasses& sizes, double end) {
  const auto largest = static_cast<double>(sizes.masses.back().value);
  if (mean_count == 0 || largest > static_cast<double>(sizes.exact_up_to)) return false;
  double square = 0;
  for (const auto& [size, chance] : sizes.masses) square += chance * std::pow(size, 2);
  const double width = 16 * std::sqrt(mean_count * square) + 2 * largest;
  const double by_halves = 4 * multiplication_work(width / 2, width / 2) +
                           12 * multiplication_work(2 * largest, largest);
  const double by_recursion = end * std::min(end / 2, static_cast<double>(sizes.masses.size()));
  return by_recursion > std::max(by_halves, 4e6);
}

}  // namespace

MassRun convolve(const MassRun& a, const MassRun& b, double cut) {
  return trimmed(a.first + b.first, multiply_series(a.masses, b.masses), cut);
}

MassRun repeated(MassRun count, Quantity copies) {
  const auto size = static_cast<double>(count.masses.size());
  const auto values = static_cast<double>(
      std::ranges::count_if(count.masses, [](double mass) { return mass > 0; }));
  if (copies > 2 && values * size * static_cast<double>(copies) > 2e7) {
    const auto first = static_cast<Quantity>(total_bound(count.masses, copies, -1));
    const auto last = static_cast<Quantity>(std::ceil(total_bound(count.masses, copies, 1)));
    return trimmed(count.first * copies + first,
                   power_by_transform(count.masses, copies, first, last), 0);
  }
  MassRun total{0, {1.0}};
  for (; copies > 0; copies /= 2) {
    if (copies % 2 == 1) total = convolve(total, count, kNegligibleMass);
    if (copies > 1) count = convolve(count, count, kNegligibleMass);
  }
  return total;
}

MassRun as_run(std::span<const Mass> masses) {
  MassRun run{masses.front().value};
  const Quantity size = masses.back().value - run.first + 1;
  require_room(static_cast<double>(size), "the distribution of the demand");
  run.masses.resize(size);
  for (const auto& [units, chance] : masses) run.masses[units - run.first] = chance;
  return run;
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
  spend(100 + 16 * std::sqrt(-2 * mean * std::log(cut)), "the demand distribution");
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

// How many there are is not known until they are listed.
QuantityMasses listed_masses(const Distribution& distribution) {
  QuantityMasses result = quantity_masses(distribution);
  const bool is_slow =
      is_count(distribution) || std::holds_alternative<dist::Gamma>(distribution.family);
  spend((is_slow ? 400 : 50) * static_cast<double>(result.masses.size()),
        "the distribution of the demand");
  return result;
}

QuantityMasses positive_masses(const Distribution& distribution) {
  QuantityMasses result = listed_masses(distribution);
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

  const double mean = mean_count * mean_of(sizes.masses);
  const auto terms = static_cast<double>(sizes.masses.size());
  // Past the level, go on while it is cheap: a table that reaches its end needs no subtraction.
  const double cheap = std::min(2e7 / terms, 2e6);
  const double end = std::max({static_cast<double>(level), cheap, mean});

  const auto reach = static_cast<double>(sizes.masses.back().value);
  if (halves_are_quicker(mean_count, sizes, std::min(end, 2 * mean + 4 * reach))) {
    MassRun total = compound_by_halves(mean_count, as_run(sizes.masses));
    return {total.first, std::move(total.masses)};
  }

  std::vector<double> masses{1};
  double log_scale = -mean_count;
  double peak = 1;
  std::size_t live = 0;  // everything before has been scaled to 0
  Quantity last_notable = 0;
  bool whole = mean_count == 0;
  require_room(mean, "the lead-time demand");
  Work work("the lead-time demand");
  work.expect(mean * std::min(mean / 2, terms));
  for (Quantity total = 1; static_cast<double>(total) <= end && !whole; ++total) {
    if (total % 4096 == 0) require_room(static_cast<double>(total), "the lead-time demand");
    work.spend(10 + std::min(static_cast<double>(total), terms));
    double sum = 0;
    for (const auto& [size, probability] : sizes.masses) {
      if (size > total) break;
      sum += static_cast<double>(size) * probability * masses[total - size];
    }
    masses.push_back(sum * mean_count / static_cast<double>(total));
    peak = std::max(peak, masses.back());
    if (masses.back() > kNegligibleMass * peak) last_notable = total;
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
  for (double& mass : masses) mass *= kept / total;
  return whole ? CountDistribution(0, std::move(masses)) : cut_short(0, std::move(masses), mean);
}

}  // namespace stockproof::detail
