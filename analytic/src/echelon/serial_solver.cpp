#include <algorithm>
#include <cmath>
#include <map>

#include "assumptions.hpp"
#include "echelon/serial_chain.hpp"
#include "echelon/warehouse_search.hpp"
#include "numerics/descent.hpp"
#include "numerics/level_costs.hpp"
#include "stockproof/detail/policy_table.hpp"
#include "stockproof/detail/tree.hpp"

namespace stockproof::detail {
namespace {

constexpr double kWorkForChain = 2e9;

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

// A local search, for the costs and targets that Clark and Scarf's proof does not cover.
class ChainDescent {
 public:
  ChainDescent(const Scenario& open, const SerialChain& chain, std::optional<double> min_fill_rate)
      : nodes_(open.nodes), chain_(chain), last_(chain.top_down().back()) {
    for (const Node& node : nodes_) {
      most_empty_.push_back(
          std::min({most_short(node.service.fill_rate), most_short(node.service.cycle_service),
                    has_customers(node) ? most_short(min_fill_rate) : HUGE_VAL}));
    }
    for (const std::size_t i : chain.top_down()) {
      if (nodes_[i].policy.order_up_to || i == last_) continue;
      const std::size_t earlier = directions_.size();
      directions_.emplace_back(nodes_.size())[i] = 1;
      if (earlier == 0) continue;
      directions_.push_back(directions_[earlier - (earlier > 1 ? 2 : 1)]);
      directions_.back()[i] = -1;
    }
  }

  /// Empty if no levels met the targets.
  [[nodiscard]] const Point& best() const { return best_; }

  // A target or a cost per unit short acts much as some backorder cost would.
  void run() {
    const Costs& last = nodes_[last_].costs;
    const double implied =
        last.holding * std::max(0.0, 1 / most_empty_[last_] - 1) +
        last.shortage * arrival_rate(nodes_[last_].demand) / (1 + chain_.spread());
    for (const double factor : {1.0, 0.25, 4.0, 0.0}) {
      descend_from(chain_.clark_scarf(last.backorder + factor * implied));
      if (implied == 0) break;
    }
    if (best_.empty()) descend_from(chain_.clark_scarf(1e15 * (1 + last.holding)));
    // Whole levels make the cost of a target jagged, so longer steps are tried one by one.
    const Quantity reach = std::min<Quantity>(floor_level(chain_.spread()) + 2, 12);
    for (Point before; before != best_;) {
      before = best_;
      for (const Point& direction : directions_) {
        for (Quantity steps = -reach; steps <= reach; ++steps) {
          Point start = before;
          for (std::size_t i = 0; i < start.size(); ++i) start[i] += steps * direction[i];
          descend_from(start);
        }
      }
    }
  }

 private:
  void descend_from(Point start) {
    start[last_] = 0;
    descend(start, directions_, [&](const Point& levels) { return cost_at(levels); });
  }

  // Each free level is raised to meet its node's targets, and the last is the best there is.
  double cost_at(Point levels) {
    const auto [known, added] = costs_.try_emplace(levels, HUGE_VAL);
    if (!added) return known->second;
    const std::vector<Rates> all =
        chain_.rates([&](std::size_t i, const auto& at, Quantity highest) {
          if (const std::optional<Quantity> held = nodes_[i].policy.order_up_to)
            return levels[i] = *held;
          Quantity least = 0;
          for (Quantity enough = highest; least < enough;) {
            const Quantity middle = (least + enough) / 2;
            if (meets_targets(i, at(middle))) {
              enough = middle;
            } else {
              least = middle + 1;
            }
          }
          if (i != last_) return levels[i] = std::max(levels[i], least);
          return levels[i] = cheapest_level(at, least, highest);
        });
    double sum = 0;
    for (std::size_t i = 0; i < all.size(); ++i)
      sum += meets_targets(i, all[i]) ? cost_of(all[i], nodes_[i].costs) : HUGE_VAL;
    if (improves(sum, least_cost_)) {
      least_cost_ = sum;
      best_ = levels;
    }
    return known->second = sum;
  }

  // Below the levels that hold any stock, the cost is flat or rises.
  [[nodiscard]] Quantity cheapest_level(const std::function<Rates(Quantity)>& at, Quantity least,
                                        Quantity highest) const {
    const Costs& costs = nodes_[last_].costs;
    const auto cost = [&](const Rates& rates) {
      return costs.holding * rates.on_hand + costs.backorder * rates.backorders +
             costs.shortage * rates.shortage;
    };
    Quantity best = least;
    double lowest = cost(at(least));
    for (Quantity level = highest; level > least && at(level + 1).on_hand > 0; --level) {
      if (const double trial = cost(at(level)); improves(trial, lowest)) {
        lowest = trial;
        best = level;
      }
    }
    return best;
  }

  [[nodiscard]] bool meets_targets(std::size_t node, const Rates& rates) const {
    return rates.shortage <= rates.demand * most_empty_[node];
  }

  const std::vector<Node>& nodes_;
  const SerialChain& chain_;
  std::size_t last_;
  std::vector<double> most_empty_;
  std::vector<Point> directions_;  // a unit more at one node, or moved between neighbours
  std::map<Point, double> costs_;
  Point best_;
  double least_cost_ = HUGE_VAL;
};

Solution evaluate_serial(const Scenario& scenario, bool /*with_distribution*/) {
  return {SerialChain(scenario).rates([&](std::size_t i, const auto& /*at*/, Quantity /*highest*/) {
    return scenario.nodes[i].policy.order_up_to.value();
  })};
}

bool fits_clark_and_scarf(const Node& node) {
  return !node.policy.order_up_to && node.costs.shortage == 0 && !has_targets(node) &&
         (node.costs.backorder == 0 || has_customers(node));
}

Search search_serial(const Scenario& open, std::optional<double> min_fill_rate) {
  const bool has_proof = !min_fill_rate && std::ranges::all_of(open.nodes, fits_clark_and_scarf);
  const SerialChain chain(open);
  for (const Node& node : open.nodes) {
    if (!node.policy.order_up_to) LevelCosts{.holding = node.costs.holding}.require_holding_cost();
    if (node.service.cycle_service && !chain.has_cycle_service())
      throw NoAnswer("the solver knows cycle service only where every lead time is above 0");
  }
  if (!has_proof && !unmet_warehouse(open)) return search_warehouse(open, min_fill_rate);
  Search search;
  Point levels;
  if (has_proof) {
    levels = chain.clark_scarf(open.nodes[chain.top_down().back()].costs.backorder);
  } else {
    ChainDescent descent(open, chain, min_fill_rate);
    const bool complete = completes(kWorkForChain, [&] { descent.run(); });
    levels = descent.best();
    if (levels.empty()) {
      throw NoAnswer(complete
                         ? "the solver found no policy that meets the targets with the levels held"
                         : "the chain's demand is too large for the solver's work limit");
    }
    if (!std::ranges::all_of(open.nodes, is_complete, &Node::policy)) {
      search.optimality = Optimality::kLocal;
      search.notes.emplace_back(
          "No nearby levels are cheaper. Clark and Scarf's proof covers no service target, held "
          "level, cost per unit short, or backorder cost upstream.");
    }
  }
  for (const Quantity level : levels)
    search.policies.push_back({.type = PolicyType::kBaseStock, .order_up_to = level});
  return search;
}

}  // namespace

Solver serial_solver() {
  return {.name = "serial",
          .assumptions = {.required = {Feature::kNetwork, Feature::kPoissonDemand},
                          .supported = kAnyCountUnitAndStart + Features{Feature::kInstantSupply},
                          .policies = {PolicyType::kBaseStock},
                          .further = unmet_chain},
          .evaluate = evaluate_serial,
          .search = [](const Scenario& open,
                       std::string_view /*method*/) { return search_serial(open, {}); },
          .search_network = search_serial};
}

}  // namespace stockproof::detail
