#include <algorithm>
#include <cmath>

#include "markov/growing_chain.hpp"
#include "markov/markov_system.hpp"
#include "markovian/modulated_model.hpp"
#include "numerics/descent.hpp"
#include "numerics/level_costs.hpp"
#include "numerics/work.hpp"
#include "stockproof/detail/policy_table.hpp"
#include "textbook/textbook_policy.hpp"

namespace stockproof::detail {
namespace {

Solution evaluate_markov(const Scenario& scenario, bool with_distribution) {
  return solve_markov(scenario.nodes.front(), with_distribution);
}

/// A descent on the ends of one window, or of one for each state, which a Point lists in pairs.
class WindowDescent {
 public:
  explicit WindowDescent(const Node& node) : node_(node), open_(node.policy) {
    const bool dynamic = open_.type == PolicyType::kDynamicSS;
    limits_.resize(dynamic ? std::get<MarkovArrivals>(node.demand.arrivals).d0.size() : 1,
                   limits_of(open_));
    for (std::size_t state = 0; state < limits_.size(); ++state) {
      if (open_.reorder_point_by_state) limits_[state].low = (*open_.reorder_point_by_state)[state];
      if (open_.order_up_to_by_state) limits_[state].high = (*open_.order_up_to_by_state)[state];
    }
  }

  Policy run() {
    const Costs& costs = node_.costs;
    if (!limits_.front().high)
      LevelCosts{.holding = costs.holding + (node_.shelf_life ? costs.waste + costs.unit : 0)}
          .require_holding_cost();
    const Point first = start();
    const Quantity far = 50 * (std::abs(first[0]) + std::abs(first[1]) + 10);
    return policy_at(descend(first, directions(), [&](const Point& point) {
      if (!allowed(point)) return HUGE_VAL;
      if (costs.backorder == 0 && !limits_.front().low && std::ranges::min(point) < -far)
        LevelCosts().require_finite_optimum(1);
      Node trial = node_;
      trial.policy = policy_at(point);
      trial.policy.min_order = open_.min_order;
      trial.policy.order_multiple = open_.order_multiple;
      double cost = 0;
      as_first_of(point == first ? 25 * static_cast<double>(point.size()) : 1,
                  "the search for the best policy", [&] { cost = markov_cost(trial); });
      return cost;
    }));
  }

 private:
  [[nodiscard]] Policy policy_at(const Point& point) const {
    StateWindows windows;
    for (std::size_t i = 0; i < point.size(); i += 2) windows.push_back({point[i], point[i + 1]});
    return open_.type == PolicyType::kDynamicSS ? dynamic_policy(windows)
                                                : policy_from(open_.type, windows.front());
  }

  [[nodiscard]] bool allowed(const Point& point) const {
    bool can_order = node_.shortage == Shortage::kBackorder;
    for (std::size_t state = 0; state < limits_.size(); ++state) {
      const Window window{point[2 * state], point[2 * state + 1]};
      if (!limits_[state].allow(window)) return false;
      // With lost sales, every reorder point below 0 is the same as -1.
      if (node_.shortage == Shortage::kLost && window.low < -1 && !limits_[state].low) return false;
      can_order = can_order || window.low >= 0;
    }
    return can_order;
  }

  [[nodiscard]] Point start() const {
    Node plain = node_;
    plain.policy = {open_.type == PolicyType::kBaseStock ? open_.type : PolicyType::kSS};
    plain.costs.holding +=
        node_.shelf_life ? (plain.costs.waste + plain.costs.unit) / mean(*node_.shelf_life) : 0;
    plain.costs.backorder = std::max(plain.costs.backorder, plain.costs.holding);
    Window guess{0, 1};
    try {
      guess = window_of(textbook_policy(plain));
    } catch (const NoAnswer&) {
      // Any allowed policy will do as a start.
    }
    Point point;
    for (const WindowLimits& limits : limits_) {
      const Quantity width = limits.width.value_or(Packs(open_).raise(guess.width()));
      const Quantity floor = node_.shortage == Shortage::kLost
                                 ? std::min<Quantity>(0, limits.high.value_or(1) - 1)
                                 : INT64_MIN;
      const Quantity low =
          limits.low.value_or(std::max(floor, limits.high ? *limits.high - width : guess.low));
      point.insert(point.end(), {low, limits.high.value_or(low + width)});
    }
    return point;
  }

  // Steps of two and three get past the ripples that demand sizes put in the cost.
  [[nodiscard]] std::vector<Point> directions() const {
    std::vector<Point> all;
    for (const auto& [low, high] : {std::pair{1, 1},
                                    {0, 1},
                                    {1, 0},
                                    {1, -1},
                                    {0, 2},
                                    {2, 2},
                                    {1, 2},
                                    {2, 1},
                                    {2, 0},
                                    {0, 3}}) {
      Point together;
      for (std::size_t state = 0; state < limits_.size(); ++state) {
        together.insert(together.end(), {low, high});
        Point& alone = all.emplace_back(2 * limits_.size());
        alone[2 * state] = low;
        alone[2 * state + 1] = high;
      }
      all.push_back(together);
    }
    return all;
  }

  const Node& node_;
  const Policy& open_;
  std::vector<WindowLimits> limits_;
};

Search search_markov(const Scenario& scenario, std::string_view /*method*/) {
  const Node& node = scenario.nodes.front();
  if (is_complete(node.policy)) return {{node.policy}};
  Search search{{WindowDescent(node).run()}};
  search.mark_local();
  return search;
}

}  // namespace

Solver markov_solver() {
  return {"markov", MarkovSystem::assumptions(), evaluate_markov, search_markov};
}

}  // namespace stockproof::detail
