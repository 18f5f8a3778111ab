// Base stock under unit Poisson demand. The outstanding orders are the busy servers of a queue that
// has no waiting, so only the mean of the lead time matters. Their number is Poisson (Palm), and
// with lost sales it is cut off at the level (Erlang's loss formula).

#include <algorithm>
#include <numeric>

#include "numerics/descent.hpp"
#include "numerics/level_costs.hpp"
#include "numerics/poisson_counts.hpp"
#include "numerics/work.hpp"
#include "solver.hpp"
#include "window/window_model.hpp"

namespace stockproof::detail {
namespace {

const Distribution& lead_time_of(const Node& node) {
  return std::get<LeadTimeSupply>(node.supply.source).lead_time;
}

double offered_load(const Node& node) {
  return arrival_rate(node.demand) * mean(lead_time_of(node));
}

WindowModel backlog_model(const Node& node) {
  return lead_time_model(arrival_rate(node.demand), poisson_count(offered_load(node)), std::nullopt,
                         false);
}

// The masses are built outwards from the largest, as those near a low level may be far in the tail.
StockDistribution stock_with_losses(double load, Quantity level) {
  const Quantity peak = std::min(level, floor_level(load));
  spend(100 + 150 * std::sqrt(load), "the loss formula");
  std::vector<double> masses{1};
  Quantity most = peak;
  for (; most < level && masses.back() > kNegligibleMass; ++most)
    masses.push_back(masses.back() * load / static_cast<double>(most + 1));
  std::ranges::reverse(masses);
  for (Quantity busy = peak; busy > 0 && masses.back() > kNegligibleMass; --busy)
    masses.push_back(masses.back() * static_cast<double>(busy) / load);
  const double total = std::reduce(masses.begin(), masses.end());
  for (double& mass : masses) mass /= total;
  return {level - most, std::move(masses)};
}

Rates rates_with_losses(const Node& node, const StockDistribution& stock) {
  const double demand = arrival_rate(node.demand);
  const double lost = stock.lowest == 0 ? demand * stock.probabilities.front() : 0;
  Rates rates{
      .demand = demand, .shortage = lost, .orders = demand - lost, .units_ordered = demand - lost};
  for (Quantity i = 0; i < std::ssize(stock.probabilities); ++i)
    rates.on_hand += static_cast<double>(stock.lowest + i) * stock.probabilities[i];
  return rates;
}

Solution evaluate_one_for_one(const Scenario& scenario, bool with_distribution) {
  const Node& node = scenario.nodes.front();
  const Window window = window_of(node.policy);
  Solution solution{.details = {{"lead_time_demand", offered_load(node)}}};
  if (node.shortage == Shortage::kLost) {
    solution.distribution =
        stock_with_losses(offered_load(node), std::max<Quantity>(window.high, 0));
    solution.nodes = {rates_with_losses(node, *solution.distribution)};
    if (!with_distribution) solution.distribution.reset();
    return solution;
  }
  WindowModel model = backlog_model(node);
  Rates& rates = solution.nodes.emplace_back(model.rates(window));
  // A delivery leaves as many orders outstanding as a customer finds.
  rates.deliveries = rates.orders;
  rates.short_deliveries = rates.shortage;
  if (with_distribution) solution.distribution = model.stock_distribution(window);
  return solution;
}

// The share of sales that is lost is convex in the level (Karush), and the cost is linear in the
// two, so it has one valley.
Search search_one_for_one(const Scenario& open, std::string_view /*method*/) {
  const Node& node = open.nodes.front();
  if (node.shortage != Shortage::kLost) {
    WindowModel model = backlog_model(node);
    return search_windows(model, node.policy, node.costs);
  }
  if (node.policy.order_up_to) return {{node.policy}};
  LevelCosts{.holding = node.costs.holding}.require_holding_cost();
  const double load = offered_load(node);
  const Quantity best = descend({floor_level(load) + 1}, {{1}}, [&](const Point& level) {
    return level[0] < 1
               ? HUGE_VAL
               : cost_of(rates_with_losses(node, stock_with_losses(load, level[0])), node.costs);
  })[0];
  return {{policy_from(PolicyType::kBaseStock, {best - 1, best})}};
}

// An order that came at once could serve the customer who set it off.
Unmet unmet_one_for_one(const Scenario& scenario) {
  const Node& node = scenario.nodes.front();
  return unless(node.shortage == Shortage::kLost || survival(lead_time_of(node), 0) == 1,
                "lost sales, or a lead time that is never 0");
}

}  // namespace

Solver one_for_one_solver() {
  return {.name = "one-for-one",
          .assumptions = {.required = {Feature::kPoissonDemand},
                          .supported = kAnyCountUnitAndStart + Features{Feature::kRandomLeadTime,
                                                                        Feature::kInstantSupply,
                                                                        Feature::kLostSales},
                          .policies = {PolicyType::kBaseStock},
                          .further = unmet_one_for_one},
          .evaluate = evaluate_one_for_one,
          .search = search_one_for_one};
}

}  // namespace stockproof::detail
