// A chain of base-stock nodes. Each is short of its level by the demand in its lead time and by
// what its supplier owed at the start of that time, and the two are independent.

#include <algorithm>
#include <cmath>
#include <numeric>

#include "assumptions.hpp"
#include "numerics/descent.hpp"
#include "numerics/level_costs.hpp"
#include "numerics/poisson_counts.hpp"
#include "numerics/work.hpp"
#include "solver.hpp"
#include "stockproof/detail/tree.hpp"

namespace stockproof::detail {
namespace {

Unmet unmet_chain(const Scenario& scenario) {
  const Tree tree(scenario);
  if (tree.height[tree.top_down.front()] + 1 != std::ssize(scenario.nodes))
    return "a chain of two or more nodes";
  for (const std::size_t i : tree.top_down) {
    const Node& node = scenario.nodes[i];
    if (node.count > 1 && supplier_of(node)) return need_at(node, "a count of 1");
    if (tree.height[i] > 0 && has_customers(node)) return need_at(node, "no customers");
  }
  return std::nullopt;
}

Assumptions serial_assumptions() {
  return {.required = {Feature::kNetwork, Feature::kPoissonDemand},
          .supported = kAnyCountUnitAndStart + Features{Feature::kInstantSupply},
          .policies = {PolicyType::kBaseStock},
          .further = unmet_chain};
}

MassRun beyond_level(const MassRun& count, Quantity level) {
  if (level <= count.first) return {count.first - level, count.masses};
  const auto end = count.masses.begin() + (std::min(level + 1, count.end()) - count.first);
  MassRun over{0, {std::reduce(count.masses.begin(), end)}};
  over.masses.insert(over.masses.end(), end, count.masses.end());
  return over;
}

class Chain {
 public:
  explicit Chain(const Scenario& scenario)
      : nodes_(scenario.nodes),
        order_(Tree(scenario).top_down),
        rate_(arrival_rate(nodes_[order_.back()].demand)) {
    for (const Node& node : nodes_)
      demands_.push_back(poisson_masses(rate_ * constant_lead_time(node).value(), 1e-30));
  }

  [[nodiscard]] std::vector<Rates> rates(const std::vector<Quantity>& levels) const {
    std::vector<Rates> all(nodes_.size());
    MassRun owed{0, {1.0}};
    MassRun owed_after_demand =
        owed;  // with no lead time, a demand's own order may be filled at once
    double mean_owed = 0;
    for (const std::size_t i : order_) {
      const MassRun lack = convolve(owed, demands_[i]);
      const MassRun lack_after_demand = constant_lead_time(nodes_[i]) == 0
                                            ? owed_after_demand
                                            : MassRun{lack.first + 1, lack.masses};
      const LevelOutcome outcome = CountDistribution(lack.first, lack.masses).at(levels[i]);
      all[i] = {
          .demand = rate_,
          .on_hand = outcome.on_hand,
          .backorders = outcome.backorders,
          .shortage = rate_ * CountDistribution(lack_after_demand.first, lack_after_demand.masses)
                                  .at(levels[i] + 1)
                                  .empty,
          .orders = rate_,
          .units_ordered = rate_,
          .supplier_wait = mean_owed / rate_};
      owed = beyond_level(lack, levels[i]);
      owed_after_demand = beyond_level(lack_after_demand, levels[i]);
      mean_owed = outcome.backorders;
    }
    return all;
  }

  // Clark and Scarf's recursion from the customers up, on the increments of each echelon's cost.
  [[nodiscard]] std::vector<Quantity> clark_scarf() const {
    Quantity reach = 1;
    for (const MassRun& demand : demands_) reach += demand.end();
    require_room(static_cast<double>(reach), "the echelon levels");
    const Costs& last = nodes_[order_.back()].costs;
    std::vector<double> gains(reach);  // of one more unit at each level from 0; never positive
    double gain_below_0 = -(last.backorder + last.holding);
    std::vector<Quantity> echelons(order_.size());
    for (std::size_t stage = order_.size(); stage-- > 0;) {
      const MassRun& demand = demands_[order_[stage]];
      require_time(static_cast<double>(reach * std::ssize(demand.masses) * std::ssize(order_)),
                   "the echelon levels");
      const double added = nodes_[order_[stage]].costs.holding -
                           (stage > 0 ? nodes_[order_[stage - 1]].costs.holding : 0);
      std::vector<double> next(reach);
      Quantity& level = echelons[stage];
      for (; level < reach; ++level) {
        double increment = added;
        for (Quantity k = demand.first; k < demand.end(); ++k)
          increment += demand.at(k) * (k > level ? gain_below_0 : gains[level - k]);
        if (increment >= 0) break;
        next[level] = increment;
      }
      gains = std::move(next);
      gain_below_0 += added;
    }
    std::partial_sum(echelons.begin(), echelons.end(), echelons.begin(),
                     [](Quantity a, Quantity b) { return std::min(a, b); });
    echelons.push_back(0);
    std::vector<Quantity> levels(order_.size());
    for (std::size_t stage = 0; stage < order_.size(); ++stage)
      levels[order_[stage]] = echelons[stage] - echelons[stage + 1];
    return levels;
  }

  // Adds or removes a unit at one node, or moves one between neighbours, while that helps.
  [[nodiscard]] Point improved(const Point& levels) const {
    std::vector<Point> directions;
    for (std::size_t stage = 0; stage < order_.size(); ++stage) {
      directions.emplace_back(levels.size())[order_[stage]] = 1;
      if (stage == 0) continue;
      directions.push_back(directions.back());
      directions.back()[order_[stage - 1]] = -1;
    }
    return descend(levels, directions, [&](const Point& trial) {
      for (std::size_t i = 0; i < trial.size(); ++i) {
        if (trial[i] != nodes_[i].policy.order_up_to.value_or(std::max<Quantity>(trial[i], 0)))
          return HUGE_VAL;
      }
      return cost(trial);
    });
  }

 private:
  [[nodiscard]] double cost(const std::vector<Quantity>& levels) const {
    const std::vector<Rates> all = rates(levels);
    double sum = 0;
    for (std::size_t i = 0; i < all.size(); ++i) sum += cost_of(all[i], nodes_[i].costs);
    return sum;
  }

  const std::vector<Node>& nodes_;
  std::vector<std::size_t> order_;
  double rate_;
  std::vector<MassRun> demands_;
};

Solution evaluate_serial(const Scenario& scenario, bool /*with_distribution*/) {
  std::vector<Quantity> levels;
  for (const Node& node : scenario.nodes) levels.push_back(node.policy.order_up_to.value());
  return {Chain(scenario).rates(levels)};
}

Search search_serial(const Scenario& scenario, std::string_view /*method*/) {
  const Chain chain(scenario);
  std::vector<Quantity> levels = chain.clark_scarf();
  Search search;
  for (std::size_t i = 0; i < levels.size(); ++i) {
    const Node& node = scenario.nodes[i];
    if (!node.policy.order_up_to) LevelCosts{.holding = node.costs.holding}.require_holding_cost();
    levels[i] = node.policy.order_up_to.value_or(levels[i]);
    if (node.policy.order_up_to || node.costs.shortage > 0 ||
        (node.costs.backorder > 0 && !has_customers(node))) {
      search.optimality = Optimality::kLocal;
    }
  }
  if (search.optimality == Optimality::kLocal) {
    levels = chain.improved(levels);
    search.notes.emplace_back(
        "Clark and Scarf's proof covers no held level, cost per unit short, or backorder cost "
        "upstream.");
  }
  for (const Quantity level : levels)
    search.policies.push_back({.type = PolicyType::kBaseStock, .order_up_to = level});
  return search;
}

}  // namespace

Solver serial_solver() {
  return {"serial", serial_assumptions(), evaluate_serial, search_serial};
}

}  // namespace stockproof::detail
