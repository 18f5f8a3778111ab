#include "echelon/mass_runs.hpp"

#include <algorithm>
#include <numeric>

namespace stockproof::detail {

// Ratios outward from the mode, so that nothing underflows.
MassRun binomial_masses(Quantity trials, double chance) {
  if (chance >= 1) return {trials, {1.0}};
  const double odds = chance / (1 - chance);
  const auto ratio = [&](Quantity k) {  // of the mass of k to that of k - 1
    return odds * static_cast<double>(trials - k + 1) / static_cast<double>(k);
  };
  const auto mode = static_cast<Quantity>(static_cast<double>(trials) * chance);
  MassRun run{mode, {1.0}};
  std::vector<double>& masses = run.masses;
  while (run.first > 0 && masses.back() > kSmallestMass)
    masses.push_back(masses.back() / ratio(run.first--));
  std::ranges::reverse(masses);
  for (Quantity k = mode + 1; k <= trials && masses.back() > kSmallestMass; ++k)
    masses.push_back(masses.back() * ratio(k));
  const double total = std::reduce(masses.begin(), masses.end());
  for (double& mass : masses) mass /= total;
  return run;
}

void add_scaled(MassRun& sum, const MassRun& part, double weight) {
  if (weight == 0) return;
  if (part.first < sum.first) {
    sum.masses.insert(sum.masses.begin(), sum.first - part.first, 0.0);
    sum.first = part.first;
  }
  sum.masses.resize(std::max(sum.end(), part.end()) - sum.first);
  double* const into = sum.masses.data() + (part.first - sum.first);
  for (std::size_t k = 0; k < part.masses.size(); ++k) into[k] += weight * part.masses[k];
}

MassRun with_uniform(const MassRun& count, Quantity width) {
  if (width == 1) return count;
  MassRun sum{count.first, std::vector<double>(count.masses.size() + width - 1)};
  long double window = 0;
  for (Quantity k = sum.first; k < sum.end(); ++k) {
    window += static_cast<long double>(count.at(k)) - count.at(k - width);
    sum.masses[k - sum.first] =
        std::max(0.0, static_cast<double>(window) / static_cast<double>(width));
  }
  return sum;
}

void trim_ends(MassRun& run) {
  std::vector<double>& masses = run.masses;
  while (masses.size() > 1 && masses.back() < kSmallestMass) masses.pop_back();
  const auto first = std::find_if(masses.begin(), masses.end() - 1,
                                  [](double mass) { return mass >= kSmallestMass; });
  run.first += first - masses.begin();
  masses.erase(masses.begin(), first);
}

}  // namespace stockproof::detail
