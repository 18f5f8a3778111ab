#include "plan/ordering.hpp"

#include <cmath>

#include "stockproof/detail/limits.hpp"
#include "stockproof/detail/periods.hpp"
#include "stockproof/detail/policy_schedule.hpp"
#include "stockproof/detail/policy_table.hpp"
#include "stockproof/detail/tree.hpp"

namespace stockproof::detail {
namespace {

bool charges_shortage(const Node& node, const Costs& costs) {
  return costs.shortage > 0 || (node.shortage == Shortage::kBackorder && costs.backorder > 0);
}

}  // namespace

Ordering::Ordering(const ItemSetting& setting, const Node& node, SearchedLevels& searched)
    : setting_(setting),
      node_(node),
      searched_(searched),
      reviews_(node),
      cover_(reviews_.cover()),
      has_targets_(has_targets(node)) {
  const Costs& costs = node.costs;
  const bool is_charged = charges_shortage(node, costs);
  if (!is_charged && !has_targets_) {
    throw InputError("costs", std::string("running short costs nothing; give ") +
                                  (node.shortage == Shortage::kLost ? "" : "costs.backorder, ") +
                                  "costs.shortage or service.fill_rate");
  }
  const bool lasts = life_periods(node) != 1;
  const bool stock_costs =
      (lasts && costs.holding > 0) || (node.shelf_life && costs.waste + costs.unit > 0);
  if (!stock_costs && (is_charged || searches()))
    throw InputError("costs", std::string("stock that is left costs nothing; give ") +
                                  (lasts ? "costs.holding" : "costs.waste or costs.unit"));
}

bool Ordering::searches() const {
  const Policy& policy = node_.policy;
  return !reviews_.is_newsvendor() &&
         (!reviews_.has_plain_stock() || policy.type != PolicyType::kBaseStock ||
          policy.min_order.value_or(1) > policy.order_multiple.value_or(1));
}

Cover Ordering::cover_at(std::size_t time) const {
  Cover cover = cover_;
  if (!reviews_.is_newsvendor()) cover.to = reviews_.lead_time() + reviews_.gap_after(time);
  return cover;
}

std::vector<TotalDemand> Ordering::totals(std::size_t time, const Forecast& forecast,
                                          bool calibrated) const {
  const Cover cover = cover_at(time);
  std::vector<TotalDemand> all;
  all.reserve(cover.to - reviews_.lead_time() + 1);
  for (std::size_t end = reviews_.lead_time(); end <= cover.to; ++end)
    all.push_back(calibrated ? forecast.calibrated(cover.from, end)
                             : forecast.total(cover.from, end));
  return all;
}

Quantity Ordering::fresh_on_arrival(std::size_t time, const Ledger& ledger) const {
  const std::size_t arrival = time + reviews_.lead_time();
  return arrival == time ? ledger.stock.net() : ledger.due_between(arrival, arrival);
}

// A newsvendor's position is not spread by its packs, so it can choose among the orders themselves.
Quantity Ordering::plain_level(std::size_t time, const Forecast& forecast, const Policy& policy,
                               Quantity held) const {
  const bool is_newsvendor = reviews_.is_newsvendor();
  const Quantity multiple = policy.order_multiple.value_or(1);
  const Quantity spread = is_newsvendor ? 1 : multiple;
  Costs costs = costs_at(node_, static_cast<double>(time + reviews_.lead_time()));
  costs.unit = costs_at(node_, static_cast<double>(time)).unit;
  const Quantity needed =
      has_targets_ ? OrderCover(node_, totals(time, forecast, true)).level_for_targets(spread)
                   : 1 - spread;
  if (!charges_shortage(node_, costs)) return needed;
  std::vector<TotalDemand> moved = totals(time, forecast, false);
  const double factor = mean_factor(forecast.margin, moved.back());
  for (TotalDemand& total : moved) total.mean *= factor;
  const OrderCover cover(node_, std::move(moved));
  const Quantity level = std::max(needed, cover.cheapest_level(spread, costs));
  if (!is_newsvendor || level <= held) return level;
  const Quantity above = order_at(
      {.order_up_to = level, .min_order = policy.min_order, .order_multiple = multiple}, held);
  const auto cost_of = [&](Quantity order) {
    const bool is_allowed =
        held + order >= needed && (order == 0 || order >= policy.min_order.value_or(1));
    return is_allowed ? cover.cost(static_cast<double>(held + order), costs) +
                            (order > 0 ? costs_at(node_, static_cast<double>(time)).order : 0)
                      : HUGE_VAL;
  };
  const Quantity below = above > level - held ? above - multiple : above;
  return held + std::min({above, below, Quantity{0}}, [&](Quantity one, Quantity other) {
           return cost_of(one) < cost_of(other);
         });
}

// The reorder point keeps its distance from the mean, in standard deviations, and the lot grows as
// the economic order quantity does.
void Ordering::carry_over_levels(std::size_t time, const Forecast& forecast, Policy& policy) const {
  const Cover cover = cover_at(time);
  const TotalDemand total =
      has_targets_ ? forecast.calibrated(0, cover.to) : forecast.total(0, cover.to);
  const double each = total.mean / cover.length();
  const auto& [mean, variance, steady] =
      searched_.near(setting_.scenario, setting_.key, reviews_.usual_gap(),
                     {each, total.variance / cover.length()});
  const double deviation = std::sqrt(total.variance + each * each * reviews_.lead_time_variance());
  const double steady_deviation =
      std::sqrt(variance * cover_.length() + mean * mean * reviews_.lead_time_variance());
  const Quantity least =
      steady.reorder_point ? *steady.reorder_point + 1 : steady.order_up_to.value();
  const double safety = (static_cast<double>(least) - mean * cover_.length()) / steady_deviation;
  const Quantity level =
      least <= 0 ? least : std::max<Quantity>(std::llround(total.mean + safety * deviation), 0);
  if (!steady.reorder_point) {
    policy.order_up_to = level;
    return;
  }
  const Quantity steady_lot =
      steady.order_quantity ? *steady.order_quantity : steady.order_up_to.value() - least + 1;
  const Quantity lot =
      std::max<Quantity>(std::llround(static_cast<double>(steady_lot) * std::sqrt(each / mean)), 1);
  policy.reorder_point = level - 1;
  if (steady.order_quantity) {
    const Quantity multiple = policy.order_multiple.value_or(1);
    policy.order_quantity = std::max<Quantity>((lot + multiple / 2) / multiple, 1) * multiple;
  } else {
    policy.order_up_to = level - 1 + lot;
  }
}

Policy Ordering::policy_at(std::size_t time, const Forecast& forecast, const Ledger& ledger,
                           bool has_sold) const {
  Policy policy = detail::policy_at(node_.policy, static_cast<double>(time));
  if (has_sold && searches()) {
    carry_over_levels(time, forecast, policy);
    return policy;
  }
  policy.type = PolicyType::kBaseStock;
  const Quantity held =
      reviews_.is_newsvendor() ? fresh_on_arrival(time, ledger) : ledger.position();
  // What will have expired by the arrival is still part of the position.
  policy.order_up_to =
      (has_sold ? plain_level(time, forecast, policy, held) : 0) + ledger.position() - held;
  return policy;
}

Quantity order_for(const Policy& policy, const Ledger& ledger) {
  const Quantity order = order_at(policy, ledger.position());
  if (order > limits::kQuantity)
    throw InputError("", "an order would be over 1e9 times the resolution; give a coarser one");
  return order;
}

}  // namespace stockproof::detail
