// Liu's model: Poisson demand, exponential lives and no lead time. The stock only falls between
// orders, and leaves level n at the rate demand + decay * max(n, 0).

#include <algorithm>
#include <cmath>

#include "assumptions.hpp"
#include "numerics/level_costs.hpp"
#include "numerics/work.hpp"
#include "solver.hpp"
#include "window/window.hpp"

namespace stockproof::detail {
namespace {

Unmet unmet_decay(const Scenario& scenario) {
  const Node& node = scenario.nodes.front();
  if (!decay_rate(node)) return "an exponential shelf life";
  return unless(constant_lead_time(node) == 0, "a lead time of 0");
}

Assumptions decay_assumptions() {
  return {.required = {Feature::kPoissonDemand, Feature::kShelfLife},
          .supported = kAnyCountUnitAndStart + kAnyShelfLife +
                       Features{Feature::kInstantSupply, Feature::kLostSales},
          .policies = {PolicyType::kBaseStock, PolicyType::kSS, PolicyType::kRQ},
          .further = unmet_decay};
}

class DecayModel {
 public:
  explicit DecayModel(const Node& node)
      : node_(node), demand_(arrival_rate(node.demand)), decay_(decay_rate(node).value()) {}

  [[nodiscard]] Solution solve(Window window, bool with_distribution) const {
    require_room(static_cast<double>(window.width()), "the stock distribution");
    const Cycle cycle = cycle_of(window);
    Rates rates = rates_of(cycle, window);
    rates.deliveries = rates.orders;
    rates.short_deliveries = window.low < 0 ? rates.orders : 0;
    const double mean = rates.on_hand - rates.backorders;
    double variance = 0;
    double cycle_variance = 0;
    StockDistribution stock{window.low + 1};
    for (Quantity level = window.low + 1; level <= window.high; ++level) {
      const double deviation = static_cast<double>(level) - mean;
      variance += deviation * deviation * stay(level) / cycle.time;
      cycle_variance += stay(level) * stay(level);
      if (with_distribution) stock.probabilities.push_back(stay(level) / cycle.time);
    }
    Solution solution{{rates},
                      {{"mean_level", mean},
                       {"level_variance", variance},
                       {"mean_cycle", cycle.time},
                       {"cycle_variance", cycle_variance}}};
    if (with_distribution) solution.distribution = stock;
    return solution;
  }

  // Level 0 costs nothing if the next demand orders, and cost rises on both sides of it.
  [[nodiscard]] Window best(const WindowLimits& limits) const {
    if (limits.low && limits.high) return {*limits.low, *limits.high};
    const Costs& costs = node_.costs;
    const LevelCosts levels{.holding = costs.holding + decay_ * (costs.waste + costs.unit),
                            .backorder = costs.backorder,
                            .all_short = costs.shortage * demand_};
    if (!limits.high) levels.require_holding_cost();
    const Quantity floor = node_.shortage == Shortage::kLost ? 0 : -1;
    if (limits.width) return best_of_width(*limits.width, floor);

    const Quantity high = limits.high.value_or(limits.low.value_or(floor) + 1);
    Window window{limits.low.value_or(std::min(floor, high - 1)),
                  limits.high.value_or(std::max<Quantity>(high, 0))};
    Cycle cycle = cycle_of(window);
    Work work("the search for (s,S)");
    // Adds the cheaper neighbouring level for as long as that is below the average.
    while (true) {
      const double average = cost_of(rates_of(cycle, window), costs) - costs.unit * demand_;
      const bool may_deepen = !limits.low && floor < 0 && costs.backorder > 0;
      const double above =
          limits.high ? HUGE_VAL : levels.holding * static_cast<double>(window.high + 1);
      const double below =
          may_deepen ? levels.all_short - costs.backorder * static_cast<double>(window.low)
                     : HUGE_VAL;
      if (!improves(std::min(above, below), average)) {
        if (!limits.low && floor < 0) levels.require_finite_optimum(average);
        return window;
      }
      add_level(above <= below ? ++window.high : window.low--, 1, cycle);
      require_room(static_cast<double>(window.width()), "the search for (s,S)");
      work.spend(kWorkForCost);
    }
  }

 private:
  static constexpr double kWorkForCost = 30;

  struct Cycle {
    double time = 0;
    double on_hand = 0;
    double backorders = 0;
    double empty_levels = 0;
  };

  [[nodiscard]] double stay(Quantity level) const {
    return 1 / (demand_ + decay_ * static_cast<double>(std::max<Quantity>(level, 0)));
  }

  void add_level(Quantity level, double sign, Cycle& cycle) const {
    cycle.time += sign * stay(level);
    (level > 0 ? cycle.on_hand : cycle.backorders) +=
        sign * stay(level) * static_cast<double>(std::abs(level));
    if (level <= 0) cycle.empty_levels += sign;
  }

  [[nodiscard]] Cycle cycle_of(Window window) const {
    spend(10 * static_cast<double>(window.width()), "the cycle");
    Cycle cycle;
    for (Quantity level = window.low + 1; level <= window.high; ++level) add_level(level, 1, cycle);
    return cycle;
  }

  [[nodiscard]] Rates rates_of(const Cycle& cycle, Window window) const {
    const double served_by_own_order = window.low < 0 && window.high >= 0 ? 1 : 0;
    const double waste = decay_ * cycle.on_hand / cycle.time;
    return {.demand = demand_,
            .on_hand = cycle.on_hand / cycle.time,
            .backorders = cycle.backorders / cycle.time,
            .shortage = (cycle.empty_levels - served_by_own_order) / cycle.time,
            .orders = 1 / cycle.time,
            .units_ordered = demand_ + waste,
            .waste = waste};
  }

  [[nodiscard]] Window best_of_width(Quantity width, Quantity floor) const {
    require_room(static_cast<double>(width), "the search for the reorder point");
    spend(floor < 0 ? kWorkForCost * static_cast<double>(width) : 0,
          "the search for the reorder point");
    Window best{floor, floor + width};
    Cycle cycle = cycle_of(best);
    double least = cost_of(rates_of(cycle, best), node_.costs);
    for (Window window = best; floor < 0 && window.high > 0;) {
      add_level(window.high--, -1, cycle);
      add_level(window.low--, 1, cycle);
      const double cost = cost_of(rates_of(cycle, window), node_.costs);
      if (!improves(cost, least)) continue;
      least = cost;
      best = window;
    }
    return best;
  }

  const Node& node_;
  double demand_;
  double decay_;
};

Solution evaluate_decay(const Scenario& scenario, bool with_distribution) {
  const Node& node = scenario.nodes.front();
  return DecayModel(node).solve(window_of(node.policy), with_distribution);
}

Search search_decay(const Scenario& scenario, std::string_view /*method*/) {
  const Node& node = scenario.nodes.front();
  return {{policy_from(node.policy.type, DecayModel(node).best(limits_of(node.policy)))}};
}

}  // namespace

Solver decay_solver() {
  return {"decay", decay_assumptions(), evaluate_decay, search_decay};
}

}  // namespace stockproof::detail
