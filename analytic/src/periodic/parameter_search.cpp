// A descent finds a good policy. Its cost then bounds the parameters, and everything within the
// bounds is tried if that is affordable. Only that is called proven.

#include "periodic/parameter_search.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <utility>

#include "numerics/level_costs.hpp"
#include "numerics/work.hpp"
#include "periodic/policy_chain.hpp"
#include "stockproof/detail/periods.hpp"
#include "stockproof/detail/work_budget.hpp"
#include "textbook/safety_stock.hpp"
#include "window/window.hpp"

namespace stockproof::detail {
namespace {

class ParameterSearch {
 public:
  ParameterSearch(const PeriodSystem& system, const Policy& open)
      : system_(system),
        costs_(system.node().costs),
        open_(open),
        limits_(limits_of(open)),
        period_(review_period(system.node()).value()),
        demand_(system.mean_demand()),
        span_(period_ + static_cast<double>(system.lead())) {
    if (constant()) limits_ = {.low = 0};
  }

  Search run() {
    if (!limits_.high && !constant()) {
      if (system_.life() == 1 && wasted_unit_cost() == 0) {
        throw NoFiniteOptimum(
            "stock that lasts one period is never held over, so more of it is never worse. Give "
            "costs.waste or costs.unit");
      }
      LevelCosts{.holding = system_.life() == 0 ? costs_.holding : wasted_unit_cost()}
          .require_holding_cost();
    }
    const bool one_free = constant() || limits_.width || limits_.low || limits_.high;
    as_first_of(one_free ? 12 : 50, "the search for the best policy", [&] { start(); });
    descend();
    bool proven = false;
    if_affordable([&] {
      if (constant()) {
        proven = sweep_constants();
      } else if (limits_.width == 1) {
        proven = is_convex() ? sweep_convex_levels() : sweep_levels();
      } else {
        sweep_pairs();
      }
    });
    Search search;
    if (!proven) {
      descend();
      search.mark_local();
    }
    search.policies = {policy_at(best_)};
    return search;
  }

 private:
  [[nodiscard]] bool constant() const { return open_.type == PolicyType::kConstant; }

  // Other order quantities are rounded up, which would leave a descent on level ground.
  [[nodiscard]] bool in_packs() const { return open_.type == PolicyType::kRQ && !limits_.width; }

  [[nodiscard]] Policy policy_at(Window window) const {
    if (constant()) return {.type = open_.type, .order_quantity = window.high};
    Policy policy = policy_from(open_.type, window);
    if (open_.type == PolicyType::kQRT) policy.delay = 0;
    return policy;
  }

  [[nodiscard]] bool allowed(Window window) const {
    if (!limits_.allow(window)) return false;
    if (in_packs() && !system_.packs().permit(window.width())) return false;
    if (!constant()) return window.low >= 0 || !system_.lost_sales();
    const double surplus = static_cast<double>(window.high) / (period_ * demand_) - 1;
    const double margin = system_.demand().size() == 1 ? -1e-9 : 1e-9;
    return window.high <= system_.largest_order().value_or(window.high) &&
           system_.packs().permit(window.high) && (system_.lost_sales() || surplus > margin) &&
           (system_.life() > 0 || surplus < -margin);
  }

  bool consider(Window window) {
    if (!allowed(window) || tried_.contains({window.low, window.high})) return false;
    const ChainResult result = solve_policy(system_, policy_at(window));
    tried_[{window.low, window.high}] = result.rates;

    const double cost = cost_of(result.rates, costs_);
    if (!improves(cost, best_cost_)) return false;
    best_ = window;
    best_cost_ = cost;
    return true;
  }

  void start() {
    const double lot =
        costs_.holding > 0 ? economic_quantity(demand_, costs_.order, costs_.holding) : 0;
    const double sellable =
        system_.life() > 0 ? demand_ * static_cast<double>(system_.life()) : lot;
    const Quantity natural = open_.type == PolicyType::kSS ? 1 : floor_level(period_ * demand_) + 1;
    const Quantity width = limits_.width.value_or(
        system_.packs().raise(std::max(natural, floor_level(std::min(lot, sellable)))));
    if (constant()) {
      const Quantity raised = system_.packs().raise(natural);
      const Quantity near = std::min(raised, system_.largest_order().value_or(raised));
      for (Quantity fewer = 0; fewer < 3 && tried_.empty(); ++fewer)
        consider({0, near - fewer * system_.packs().multiple});
      if (tried_.empty()) throw NoAnswer("no constant order is both positive and stable");
      return;
    }
    const Quantity low = limits_.low.value_or(
        limits_.high
            ? std::max<Quantity>(*limits_.high - width, std::min<Quantity>(0, *limits_.high - 1))
            : floor_level(span_ * demand_));
    consider({low, limits_.high.value_or(low + width)});
  }

  void descend() {
    for (bool moved = true; moved;) {
      moved = false;
      for (const auto& [low, high] :
           {std::pair{-1, -1}, {1, 1}, {-1, 0}, {1, 0}, {0, -1}, {0, 1}, {-1, 1}, {1, -1}}) {
        const bool by_packs = constant() || (in_packs() && low != high);
        for (Quantity stride = by_packs ? system_.packs().multiple : 1;
             consider({best_.low + stride * low, best_.high + stride * high}); stride *= 2) {
          moved = true;
          if (best_.low < -kFarBacklog * (1 + floor_level(span_ * demand_)) &&
              costs_.backorder == 0) {
            LevelCosts().require_finite_optimum(1);
          }
        }
      }
    }
  }

  // Whether every window on a line from `first` to `last` could be tried.
  bool sweep(Window first, Window step, Quantity last) {
    for (Window window = first; window.high <= last;
         window = {window.low + step.low, window.high + step.high}) {
      if (window.high - first.high > 100'000) return false;
      consider(window);
    }
    return true;
  }

  [[nodiscard]] double wasted_unit_cost() const {
    return costs_.unit + static_cast<double>(system_.life() - 1) * costs_.holding + costs_.waste;
  }

  // What the best cost leaves for holding and waste, once each unit demanded is bought or lost.
  [[nodiscard]] double spare() const {
    const double least =
        system_.lost_sales() ? std::min(costs_.unit, costs_.shortage) : costs_.unit;
    return std::max(0.0, best_cost_ - least * demand_ - costs_.review / period_) +
           1e-9 * best_cost_ + 1e-300;
  }

  // Whatever is ordered beyond the demand is wasted.
  bool sweep_constants() {
    const Quantity last =
        floor_level(period_ * (demand_ + (system_.life() > 0 ? spare() / wasted_unit_cost() : 0)));
    return sweep({0, 1}, {0, 1}, std::min(last, system_.largest_order().value_or(last)));
  }

  // By Little's law, a level S needs (on hand) + span (demand + waste) >= S. A unit is on hand for
  // at most life - 1 periods, and a wasted one for just that. With a cap on orders, all the levels
  // that capped orders cannot reach are the same policy.
  bool sweep_levels() {
    const std::optional<Quantity> cap = system_.node().policy.max_order;
    if ((cap && system_.life() == 0) || (!system_.lost_sales() && (cap || costs_.backorder == 0)))
      return false;
    double last = span_ * demand_ + spare() / costs_.holding;
    if (system_.life() > 0) {
      const double stay = span_ + static_cast<double>(system_.life() - 1);
      const double waste = spare() / wasted_unit_cost();
      last = std::min(std::max(last, span_ * demand_ + stay * waste), stay * (demand_ + waste));
    }
    const Quantity first = system_.lost_sales() ? 1 : 1 - system_.packs().smallest;
    return sweep({first - 1, first}, {1, 1},
                 cap ? *cap * (system_.life() + system_.lead()) : floor_level(last));
  }

  // Under base stock, the sales lost are convex in the level (Janakiraman and Roundy), and the
  // other rates but that of orders are linear in the two. That is plain too if stock lasts one
  // period and comes at once.
  [[nodiscard]] bool is_convex() const {
    return system_.lost_sales() && period_ == 1 && !system_.largest_order() &&
           !system_.packs().bind() &&
           (system_.life() == 0 || (system_.life() == 1 && system_.lead() == 0));
  }

  // Each sale of stock that keeps sets off an order, and the shelf is empty for at most the share
  // of periods that is the share of sales lost. That bounds the cost by a function with one
  // minimum.
  bool sweep_convex_levels() {
    const auto ruled_out = [&](Quantity level, double fewest_orders) {
      consider({level - 1, level});
      Rates rates = tried_.at({level - 1, level});
      if (system_.life() == 0)
        rates.orders =
            std::max(fewest_orders, system_.chance_above(0) * (1 - rates.shortage / demand_));
      return level != best_.high && !improves(cost_of(rates, costs_), best_cost_);
    };
    // With a lead time of 1, a higher level never orders less often, which is a closer bound.
    double fewest_orders = 0;
    for (Quantity gap = 1; system_.lead() == 1 && gap < best_.high; gap *= 2) {
      const Quantity level = best_.high - gap;
      if (!ruled_out(level, 0)) continue;
      fewest_orders = tried_.at({level - 1, level}).orders;
      break;
    }
    const Quantity from = best_.high;
    for (const Quantity step : {1, -1}) {
      Quantity level = from + step;
      while (level >= 1 && !ruled_out(level, fewest_orders)) level += step;
    }
    return true;
  }

  void sweep_pairs() {
    const Window around = best_;
    const Quantity reach = around.width() + floor_level(demand_ * period_) + 2;
    const WorkBudget little(3e8);  // no proof can come of it
    for (Quantity low = around.low - 2; low <= around.low + 2; ++low) {
      sweep({low, low + 1}, {0, 1}, around.high + reach);
    }
  }

  static constexpr Quantity kFarBacklog = 20;

  const PeriodSystem& system_;
  const Costs& costs_;
  const Policy& open_;
  WindowLimits limits_;
  double period_;
  double demand_;
  double span_;  // of a lead time and a review period
  std::map<std::pair<Quantity, Quantity>, Rates> tried_;
  Window best_;
  double best_cost_ = std::numeric_limits<double>::infinity();
};

}  // namespace

Search search_parameters(const PeriodSystem& system, const Policy& open) {
  return ParameterSearch(system, open).run();
}

}  // namespace stockproof::detail
