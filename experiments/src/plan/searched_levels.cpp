#include "plan/searched_levels.hpp"

#include <algorithm>
#include <cmath>

#include "search/searches.hpp"
#include "stockproof/detail/smoothed_level.hpp"

namespace stockproof::detail {
namespace {

// A cap is left out, as the demand of the moment may be more than it allows in the long run.
Scenario steady_scenario(const Scenario& scenario, std::size_t review_period, double mean,
                         double variance) {
  constexpr double kPrecision = 0.02;
  const Node& own = scenario.nodes.front();
  Node node = own;
  node.demand = {PeriodArrivals{}, count_with(mean, variance)};
  node.initial = {};
  node.costs_by_period = {};
  node.policy = {.type = own.policy.type,
                 .review_period = static_cast<double>(review_period),
                 .min_order = own.policy.min_order,
                 .order_multiple = own.policy.order_multiple};
  return {.nodes = {std::move(node)}, .run = {.seed = scenario.run.seed, .precision = kPrecision}};
}

}  // namespace

const SearchedLevels::Steady& SearchedLevels::near(const Scenario& scenario, const std::string& key,
                                                   std::size_t review_period, TotalDemand period) {
  constexpr double kShareOfBudget = 0.01;
  constexpr double kLeastMean = 1.0 / 256;
  const double mean = std::max(period.mean, kLeastMean);
  const long size = std::lround(2 * std::log2(mean));
  const long dispersion =
      std::lround(std::log2(std::max(period.variance / mean, period.mean < 1 ? 1 : 0.125)));
  Entry& entry = [&]() -> Entry& {
    const std::scoped_lock lock(mutex_);
    return entries_[{key, size, dispersion}];
  }();
  const std::scoped_lock lock(entry.mutex);
  if (!entry.steady && entry.problem.empty()) {
    Steady steady{std::exp2(static_cast<double>(size) / 2)};
    steady.variance = steady.mean * std::exp2(static_cast<double>(dispersion));
    try {
      steady.policy = quick_policy(
          steady_scenario(scenario, review_period, steady.mean, steady.variance), kShareOfBudget);
      entry.steady = std::move(steady);
    } catch (const NoAnswer& error) {
      entry.problem = error.what();
    }
  }
  if (!entry.steady) throw NoAnswer(entry.problem);
  return *entry.steady;
}

}  // namespace stockproof::detail
