#include "search/network_targets.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <utility>

#include "stockproof/detail/names.hpp"

namespace stockproof::detail {

TargetEdge::TargetEdge(const Scenario& open, const NetworkMoves& moves, StoreLevels& levels,
                       std::optional<double> min_fill_rate, double margin,
                       StoreLevels::Sampler sample)
    : open_(open),
      moves_(moves),
      levels_(levels),
      min_fill_rate_(min_fill_rate),
      margin_(margin),
      sample_(std::move(sample)) {}

// Those that supply a store, or have a target of their own.
std::vector<Policy> TargetEdge::with_suppliers_raised(std::vector<Policy> policies,
                                                      Quantity strides) const {
  const Tree& tree = levels_.tree();
  const auto is_store = [&](std::size_t node) { return tree.supplied[node].empty(); };
  for (std::size_t i = 0; i < policies.size(); ++i) {
    if (is_store(i) ||
        !(has_targets(open_.nodes[i]) || std::ranges::any_of(tree.supplied[i], is_store)))
      continue;
    const Quantity steps = strides * moves_.fine_stride(i);
    policies[i] = moves_.moved(i, policies[i], {}, steps).value_or(policies[i]);
  }
  return policies;
}

// It is also too high to be of use if it already costs more than the best.
bool TargetEdge::is_high_enough(const std::vector<Policy>& policies) {
  const std::optional<Simulation> run = sample_(policies);
  if (!run) return false;
  double miss = miss_of(min_fill_rate_, run->metrics, Metric::kFillRate, margin_);
  for (std::size_t i = 0; i < policies.size(); ++i)
    miss = std::max(miss, miss_of(open_.nodes[i].service, run->nodes[i].metrics, margin_));
  const double cost = run->metrics.at(Metric::kCost).mean;
  if (miss <= 0 && cost < best_cost_) {
    best_ = policies;
    best_cost_ = cost;
  }
  return miss <= 0 || cost >= best_cost_;
}

void TargetEdge::find_edge(const std::vector<Policy>& policies) {
  constexpr int kMostRuns = 6;
  std::optional<Quantity> low;
  std::optional<Quantity> high;
  Quantity strides = 0;
  for (int runs = 0; runs < kMostRuns; ++runs) {
    (is_high_enough(with_suppliers_raised(policies, strides)) ? high : low) = strides;
    if (low && high && *high - *low == 1) return;
    strides = low && high ? std::midpoint(*low, *high) : 2 * strides + (low ? 1 : -1);
  }
}

std::vector<Policy> TargetEdge::settle(std::vector<Policy> policies,
                                       const std::function<bool()>& spent) {
  constexpr int kMostRounds = 6;
  constexpr double kWorthConfirming = 0.999;
  find_edge(policies);
  if (!best_.empty()) policies = best_;
  for (int round = 0;; ++round) {
    const Assessment last = levels_.assess(policies, {true, margin_}, sample_);
    // Stores do affect each other a little, so only a run of the chosen levels confirms them.
    if (last.cost < kWorthConfirming * best_cost_) find_edge(last.policies);
    if (!best_.empty()) return best_;
    if (std::isinf(last.cost) || round == kMostRounds || spent()) refuse(last);
    policies = with_suppliers_raised(last.policies, Quantity{4} << round);
  }
}

void TargetEdge::refuse(const Assessment& last) const {
  if (std::isinf(last.cost)) throw NoAnswer("the search found no policy that it could simulate");
  const auto worst = std::ranges::max_element(last.misses);
  const double miss = *worst > 0 ? *worst : last.system_miss;
  if (miss <= 0) throw NoAnswer("the search could not confirm the targets; raise run.max_events");
  throw NoAnswer(fmt::format(
      "the search found no policy that meets the target {}; the nearest was {:.2g} short of it",
      *worst > 0 ? "at " + in_quotes(open_.nodes[worst - last.misses.begin()].id) : "of the system",
      miss));
}

}  // namespace stockproof::detail
