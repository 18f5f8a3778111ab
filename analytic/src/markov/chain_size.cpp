#include "markov/chain_size.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>
#include <vector>

#include "markovian/modulated_model.hpp"
#include "numerics/phase_types.hpp"
#include "numerics/poisson_counts.hpp"
#include "stockproof/detail/features.hpp"
#include "stockproof/detail/markov_matrices.hpp"
#include "window/packs.hpp"

namespace stockproof::detail {
namespace {

// The lists of independent Poisson counts that are at least exp(-depth) times as likely as the
// likeliest, counted by whole steps of that logarithm.
double likely_lists(const std::vector<double>& means, int depth) {
  std::vector<double> lists(depth + 1);
  lists[0] = 1;
  for (const double mean : means) {
    if (mean <= 0) continue;
    const std::vector<double> masses = poisson_masses(mean, std::exp(-depth)).masses;
    const double peak = std::ranges::max(masses);
    std::vector<double> longer(lists.size());
    for (const double mass : masses) {
      const auto steps = static_cast<std::size_t>(std::round(std::log(peak / mass)));
      for (std::size_t i = steps; i < lists.size(); ++i) longer[i] += lists[i - steps];
    }
    lists = std::move(longer);
  }
  return std::reduce(lists.begin(), lists.end());
}

}  // namespace

double fewest_states(const Node& node) {
  const StateWindows windows =
      windows_of(node.policy, std::ssize(as_markov_arrivals(node.demand).value().d0));
  const Features features = features_of(node);
  const auto size_of = [&](const Window& window) {
    return static_cast<double>(Packs(node.policy).raise(window.width()));
  };
  const double step =
      features.has(Feature::kDemandSizes)
          ? static_cast<double>(quantity_masses(node.demand.size).masses.back().value)
          : 1;
  const double positions = std::max(1.0, size_of(std::ranges::min(windows, {}, size_of)) / step);
  const auto* supply = std::get_if<LeadTimeSupply>(&node.supply.source);
  const auto phases = supply != nullptr ? as_phase_type(supply->lead_time) : std::nullopt;
  if (!phases) return positions;

  const double order = size_of(std::ranges::max(windows, {}, size_of)) + step - 1;
  const double lead_time = mean(supply->lead_time);
  double orders = unit_rate(node.demand) * lead_time / order;
  const bool lost = node.shortage == Shortage::kLost;
  if (lost) orders = std::min(orders, static_cast<double>(span_of(windows).high) / order);
  std::vector<double> means = time_in_phases(phases->initial, phases->generator);
  for (double& time : means) time *= orders / lead_time;
  if (order == 1 && !lost && features.has(Feature::kPoissonDemand)) return likely_lists(means, 20);

  // More regular orders spread less, and there may never be many more than the mean.
  if (lost) means.pop_back();
  double lists_of_few = 1;
  for (std::size_t i = 1; i <= means.size(); ++i)
    lists_of_few *= 1 + std::floor(orders) / static_cast<double>(i);
  return positions * std::min(lists_of_few, likely_lists(means, 8));
}

}  // namespace stockproof::detail
