#include <algorithm>
#include <cmath>

#include "assumptions.hpp"
#include "numerics/level_costs.hpp"
#include "numerics/work.hpp"
#include "periodic/hidden_state_model.hpp"
#include "stockproof/detail/periods.hpp"
#include "textbook/safety_stock.hpp"
#include "window/window.hpp"

namespace stockproof::detail {
namespace {

Assumptions hidden_state_assumptions() {
  return {
      .required = {Feature::kPeriodDemand, Feature::kHiddenStates, Feature::kPeriodicReview},
      .supported = kAnyCountUnitAndStart + Features{Feature::kDemandSizes, Feature::kInstantSupply},
      .policies = {PolicyType::kBaseStock, PolicyType::kSS, PolicyType::kRQ},
      .further = unmet_period_limits};
}

Solution evaluate_hidden_states(const Scenario& scenario, bool with_distribution) {
  const Node& node = scenario.nodes.front();
  HiddenStateModel model(node);
  const Window window = window_of(node.policy);
  const HiddenStateModel::Positions positions = model.positions(window.width());
  Rates rates = model.rates(positions, window.high);
  rates.deliveries = rates.orders;
  rates.short_deliveries = model.short_deliveries(positions, window.high);
  Solution solution{{rates}, {{"mean_wait", rates.backorders / rates.demand}}};
  if (!with_distribution) return solution;
  StockDistribution& stock = solution.distribution.emplace();
  for (std::size_t state = 0; state < positions.chances.size(); ++state)
    add_net_stock(window.high, positions.chances[state], model.shortfall()[state], stock);
  trim(stock);
  return solution;
}

/// Tries each width of window in turn, until no wider one can win.
class WidthSearch {
 public:
  explicit WidthSearch(const Node& node)
      : model_(node),
        costs_(node.costs),
        limits_(limits_of(node.policy)),
        units_(unit_rate(node.demand)) {
    LevelCosts{.holding = costs_.holding}.require_holding_cost();
    if (costs_.backorder == 0)
      throw NoAnswer("the search under hidden states needs costs.backorder");
    costs_.unit = costs_.review = 0;  // no window changes them
    const auto [least, most] =
        std::ranges::minmax(model_.shortfall(), {}, &CountDistribution::mean);
    least_demand_ = least.mean();
    most_demand_ = most.mean();
    top_ = floor_level(most_demand_);
  }

  Window run() {
    const double slope = std::min(costs_.holding, costs_.backorder);
    try_width(
        limits_.width.value_or(floor_level(economic_quantity(units_, costs_.order, slope)) + 1));
    if (limits_.width) return best_;
    const double tops = costs_.shortage > 0 ? static_cast<double>(band()) / 2 : 4;
    require_time(kWorkForLevel * 2 * std::pow(band(), 2) * tops *
                     static_cast<double>(model_.shortfall().size()),
                 "the search for the policy");
    // Outside the band a review costs twice the best, so half of the reviews must lie within it.
    for (Quantity width = 1; width <= band() || model_.reviews_to_cross(width).first <
                                                    2 * model_.reviews_to_cross(band()).second;
         ++width)
      try_width(width);
    return best_;
  }

 private:
  static constexpr double kWorkForLevel = 12;

  [[nodiscard]] Quantity band() const {
    return 2 + floor_level(2 * best_cost_ * (1 / costs_.holding + 1 / costs_.backorder) +
                           most_demand_ - least_demand_);
  }

  double try_top(const HiddenStateModel::Positions& positions, Quantity width, Quantity top) {
    work_.spend(700 + kWorkForLevel * static_cast<double>(width * positions.chances.size()));
    const double cost = cost_of(model_.rates(positions, top), costs_);
    if (improves(cost, best_cost_)) {
      best_cost_ = cost;
      best_ = {top - width, top};
    }
    return cost;
  }

  void try_width(Quantity width) {
    const HiddenStateModel::Positions positions = model_.positions(width);
    const auto cost_at = [&](Quantity top) { return try_top(positions, width, top); };
    if (limits_.low || limits_.high) {
      cost_at(limits_.high.value_or(limits_.low.value_or(0) + width));
      return;
    }
    // With no charge for each unit short the cost is convex in the top, and this finds its least.
    double cost = cost_at(top_);
    for (const Quantity step : {1, -1}) {
      for (double next = cost_at(top_ + step); next < cost; next = cost_at(top_ + step)) {
        cost = next;
        top_ += step;
      }
    }
    if (costs_.shortage == 0) return;
    // By Jensen's inequality, the mean net stock alone costs more than the best past these.
    const Rates rates = model_.rates(positions, top_);
    const double centre = static_cast<double>(top_) - rates.on_hand + rates.backorders;
    const auto room = [&] { return best_cost_ - costs_.order * rates.orders; };
    for (Quantity top = floor_level(centre - room() / costs_.backorder);
         static_cast<double>(top) <= centre + room() / costs_.holding; ++top)
      cost_at(top);
  }

  HiddenStateModel model_;
  Costs costs_;
  WindowLimits limits_;
  double units_;
  double least_demand_ = 0;
  double most_demand_ = 0;
  Quantity top_ = 0;  // the best for the last width, where the next search starts
  Window best_;
  double best_cost_ = HUGE_VAL;
  Work work_{"the search for the policy"};
};

Search search_hidden_states(const Scenario& scenario, std::string_view /*method*/) {
  const Node& node = scenario.nodes.front();
  const WindowLimits limits = limits_of(node.policy);
  if (limits.low && limits.high) return {{node.policy}};
  return {{policy_from(node.policy.type, WidthSearch(node).run())}};
}

}  // namespace

Solver hidden_state_solver() {
  return {"periodic-states", hidden_state_assumptions(), evaluate_hidden_states,
          search_hidden_states};
}

}  // namespace stockproof::detail
