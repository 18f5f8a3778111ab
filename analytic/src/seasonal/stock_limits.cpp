// Two arguments bound some optimal policy, each about the last units of an order.
//
// Units that will almost surely not be needed before a later review could be ordered then. That
// costs at most one more order and any rise in their price, and saves holding them in between.
//
// With lost sales, the n-th unit of an order cannot be sold until the demand since it arrived
// reaches n. Leaving it out loses at most that sale, and saves its price, holding and waste.

#include "seasonal/stock_limits.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/work.hpp"
#include "seasonal/decision_process.hpp"
#include "stockproof/detail/periods.hpp"

namespace stockproof::detail {
namespace {

constexpr std::string_view kLimitTask = "bounding the orders";

bool can_deliver(const Seasons& seasons, std::size_t period) {
  return order_range(seasons, period).largest > 0 && seasons.has(period + seasons.lead());
}

bool is_capped(const Seasons& seasons, std::size_t period) {
  return seasons.policy(period).max_order.has_value();
}

void require_no_profit_from_salvage(const Seasons& seasons) {
  const double salvage = seasons.node().costs.salvage;
  const auto life = static_cast<std::size_t>(life_periods(seasons.node()).value());
  double holding = 0;
  for (std::size_t arrival = seasons.count(); seasons.ends() && arrival-- > seasons.lead();) {
    if (life > 0 && arrival + life <= seasons.count()) return;
    const std::size_t period = arrival - seasons.lead();
    holding += seasons.costs(arrival).holding;
    if (!can_deliver(seasons, period) || salvage <= seasons.costs(period).unit + holding) continue;
    if (is_capped(seasons, period)) throw NoAnswer("salvage makes every unit worth ordering");
    throw NoFiniteOptimum(
        "salvage refunds more than a unit costs to buy and hold. Lower costs.salvage");
  }
}

// For the order of one period. Under a horizon it need never outlast that.
double highest_after(const Seasons& seasons, std::size_t period, bool sure) {
  const std::size_t lead = seasons.lead();
  const auto spare = static_cast<double>(order_range(seasons, period).packs.smallest);
  double best = HUGE_VAL;
  double holding = 0;
  // Far reviews are tried ever more sparsely.
  for (std::size_t later = period + 1, next_tried = later;; ++later) {
    if (!seasons.has(later + lead))
      return std::min(best, seasons.most_demand(period, seasons.count() - 1) + spare);
    holding += seasons.costs(later + lead - 1).holding;
    const double saving = 0.99 * holding + seasons.costs(period).unit - seasons.costs(later).unit;
    if (later < next_tried || saving <= 0 || !can_deliver(seasons, later)) continue;
    next_tried = later + 1 + (later - period) / 4;
    spend(30 * static_cast<double>(later - period + lead), kLimitTask);
    const double needed = seasons.most_demand(period, later + lead - 1, sure);
    if (needed >= best) return best;
    // What is put off must suit the packs of both periods.
    const Packs packs = order_range(seasons, later).packs;
    const auto lot = static_cast<double>(packs.smallest + packs.multiple);
    best = std::min(best, needed + seasons.costs(later).order / saving + 2 * spare + lot);
  }
}

Quantity last_unit_that_pays(const Seasons& seasons, std::size_t period, double best_sale) {
  const auto life = static_cast<std::size_t>(life_periods(seasons.node()).value());
  const std::size_t arrival = period + seasons.lead();
  std::vector<CountDistribution> totals;
  for (std::size_t age = 0; age < life && seasons.has(arrival + age); ++age) {
    totals.push_back(plus_demand(age == 0 ? CountDistribution(0, {1.0}) : totals.back(),
                                 seasons.demand(arrival + age).masses));
  }
  Quantity n = totals.back().last() + 1;
  spend(5 * static_cast<double>(n) * static_cast<double>(life), kLimitTask);
  for (; n > 0; --n) {
    const double sold = totals.back().at(n).empty;
    double saving = seasons.costs(period).unit;
    for (std::size_t age = 0; age < totals.size(); ++age) {
      const Costs& costs = seasons.costs(arrival + age);
      saving += (1 - totals[age].at(n).empty) * (age + 1 == life ? costs.waste : costs.holding);
    }
    if (totals.size() < life) saving -= (1 - sold) * seasons.node().costs.salvage;
    if (sold > 1e-12 && saving < best_sale * sold) break;
  }
  return n;
}

bool has_plain_costs(const Seasons& seasons) {
  const Costs& first = seasons.costs(0);
  return std::ranges::all_of(seasons.node().costs_by_period.by_period, [&](const Costs& costs) {
    return costs.waste == first.waste && costs.holding == first.holding;
  });
}

}  // namespace

StockLimit highest_position(const Seasons& seasons) {
  require_no_profit_from_salvage(seasons);
  const Node& node = seasons.node();
  if (!seasons.ends() && node.costs.holding == 0)
    throw NoFiniteOptimum("with no holding cost, more stock is never worse. Give costs.holding");
  // A shortage with a chance of 1e-6 may cost up to a hundredth of the holding that is saved.
  bool sure = false;
  for (std::size_t period = 0; period < seasons.count(); ++period) {
    const Costs& costs = seasons.costs(period);
    sure = sure || 1e-6 * (costs.holding + costs.backorder + costs.shortage) > 0.01 * costs.holding;
  }
  double highest = 0;
  double backlog = 0;  // that the caps let build up, and that stock could be built ahead for
  double most_backlog = 0;
  bool has_cap = false;
  for (std::size_t period = 0; period < seasons.count() * (seasons.ends() ? 1 : 2); ++period) {
    const Seasons::Demand& demand = seasons.demand(period);
    const auto cap = static_cast<double>(order_range(seasons, period).largest);
    backlog = std::max(0.0, backlog + demand.mean + 2 * std::sqrt(demand.variance) - cap);
    most_backlog = std::max(most_backlog, backlog);
    if (period >= seasons.count() || !can_deliver(seasons, period)) continue;
    const double level = highest_after(seasons, period, sure);
    highest = std::max(highest, level);
    has_cap =
        has_cap || (is_capped(seasons, period) && cap < level + static_cast<double>(demand.most));
  }
  StockLimit limit{.is_proven = !varies(node.policy, "order_multiple") && !has_cap};
  if (has_cap) highest += most_backlog;
  if (seasons.ends() && !limit.is_proven) {
    Quantity spare = 0;
    for (const Policy& entry : entries_of(node.policy))
      spare = std::max(spare, Packs(entry).smallest);
    const double whole = seasons.most_demand(0, seasons.count() - 1) + static_cast<double>(spare);
    limit.is_proven = whole < 8 * highest;
    if (limit.is_proven) highest = whole;
  }
  require_room(highest, kLimitTask);
  limit.units = static_cast<Quantity>(highest) + still_due_after(node, 0);
  return limit;
}

StockLimit largest_fresh_order(const Seasons& seasons) {
  require_no_profit_from_salvage(seasons);
  const auto life = static_cast<std::size_t>(life_periods(seasons.node()).value());
  double best_sale = seasons.node().costs.salvage;
  for (std::size_t period = 0; period < seasons.count(); ++period)
    best_sale = std::max(best_sale, seasons.costs(period).shortage);
  // Where holding or waste costs vary, a unit that is left out may change when others incur them.
  const bool can_leave_out = seasons.loses() && has_plain_costs(seasons);
  StockLimit limit{.is_proven = seasons.loses()};
  for (std::size_t period = 0; period < seasons.count(); ++period) {
    if (!can_deliver(seasons, period)) continue;
    const std::size_t arrival = period + seasons.lead();
    const Quantity useful =
        can_leave_out ? last_unit_that_pays(seasons, period, best_sale)
                      : static_cast<Quantity>(seasons.most_demand(arrival, arrival + life - 1));
    limit.units = std::max(limit.units, order_range(seasons, period).placed(useful));
  }
  return limit;
}

}  // namespace stockproof::detail
