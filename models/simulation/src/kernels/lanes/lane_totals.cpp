// How the sums of a lane become its tallies.

#include <algorithm>
#include <utility>

#include "kernels/lanes/lane_stock.hpp"
#include "metrics/period_totals.hpp"
#include "metrics/totals.hpp"

namespace stockproof::detail {

void LaneStock::take_totals(std::size_t lane, double now, std::span<double> totals) {
  if (!plan_->wide_levels.empty())
    return std::visit([&](auto& amounts) { take_period_totals(amounts, lane, now, totals); },
                      amounts_);
  if (!plan_->network->timetable)
    return add_tally(take_tally(lane, now), *plan_->network, 0, totals);
  add_period_times(*plan_->network, last_[lane].time, now, totals);
  add_period_tally(take_tally(lane, now), *plan_->network, 0, 0, totals);
}

Tally LaneStock::take_tally(std::size_t lane, double now) {
  const auto [net, position] = std::visit(
      [&](const auto& amounts) {
        return std::pair<double, double>(amounts.net[lane], amounts.position[lane]);
      },
      amounts_);
  const LastTally last = std::exchange(last_[lane], {period_, reviews_, position, now});
  // The sums hold all of the last period, and its rest belongs to the next tally.
  const double rest = static_cast<double>(period_) - now;
  const auto area_of = [&](ByLane<double>& sums, double level) {
    return std::exchange(sums[lane], rest * level) - rest * level;
  };
  Tally tally;
  tally.on_hand_area = area_of(sums_.on_hand, std::max(net, 0.0));
  tally.backlog_area = std::max(0.0, tally.on_hand_area - area_of(sums_.net, net));
  tally.demanded = std::exchange(sums_.demanded[lane], 0);
  tally.short_units = std::exchange(sums_.short_units[lane], 0);
  tally.wasted = std::exchange(sums_.wasted[lane], 0);
  tally.orders = std::exchange(sums_.orders[lane], 0);
  tally.cycles = std::exchange(sums_.cycles[lane], 0);
  tally.short_cycles = std::exchange(sums_.short_cycles[lane], 0);
  tally.reviews = static_cast<double>(reviews_ - last.reviews);
  tally.units_ordered = position - last.position + tally.demanded + tally.wasted -
                        (plan_->loses ? tally.short_units : 0);
  if (ends_horizon(*plan_->model, last.time, now)) tally.left_at_end = std::max(net, 0.0);
  add_controls(lane, period_ - last.period, tally.demanded, tally.orders, tally);
  return tally;
}

void LaneStock::add_controls(std::size_t lane, std::int64_t periods, double demanded, double orders,
                             Tally& tally) {
  const NodeModel& model = *plan_->model;
  if (model.expected_unit_rate > 0)
    tally.demand_control = demanded - model.expected_unit_rate * static_cast<double>(periods);
  if (model.has_supply_control && model.lead_time.mean > 0)
    tally.supply_control = lead_times_->take_sum(lane) / model.lead_time.mean - orders;
}

void LaneStock::spill_period_sums(Narrow& amounts) {
  spilled_.resize(amounts.by_period.size());
  for (std::size_t period = 0; period < spilled_.size(); ++period) {
    const auto more = std::exchange(amounts.by_period[period], {}).sums;
    for (std::size_t sum = 0; sum < more.size(); ++sum) {
      for (std::size_t lane = 0; lane < kLanes; ++lane)
        spilled_[period].sums[sum][lane] += more[sum][lane];
    }
  }
  room_used_ = 0;
}

template <class Amount>
void LaneStock::take_period_totals(LaneAmounts<Amount>& amounts, std::size_t lane, double now,
                                   std::span<double> totals) {
  using Sums = LanePeriodSums<double>;
  const LastTally last = std::exchange(last_[lane], {period_, reviews_, 0, now});
  const std::int64_t count = std::ssize(amounts.by_period);
  const std::int64_t gap = plan_->review_period;
  const double net = amounts.net[lane];
  // The sums hold all of the last period, and its rest belongs to the next tally.
  const double rest = static_cast<double>(period_) - now;
  if (rest > 0) spilled_.resize(count);
  // The reviews repeat after so many, each time in the same periods.
  std::vector<double> reviews(count);
  for (std::int64_t review = last.reviews; review < std::min(reviews_, last.reviews + count);
       ++review) {
    const std::int64_t times = (reviews_ - review + count - 1) / count;
    reviews[review % count * (gap % count) % count] += static_cast<double>(times);
  }
  double demanded = 0;
  double orders = 0;
  for (std::int64_t period = 0; period < count; ++period) {
    const double later = period == (period_ + count - 1) % count ? rest : 0;
    const auto take = [&](Sums::Sum sum, double kept = 0) {
      const double own = std::exchange(amounts.by_period[period].sums[sum][lane], 0);
      return spilled_.empty() ? own
                              : own + std::exchange(spilled_[period].sums[sum][lane], kept) - kept;
    };
    Tally tally{.on_hand_area = take(Sums::kOnHand, later * std::max(net, 0.0)),
                .demanded = take(Sums::kDemanded),
                .short_units = take(Sums::kShort),
                .orders = take(Sums::kOrders),
                .units_ordered = take(Sums::kOrdered),
                .wasted = take(Sums::kWasted),
                .reviews = reviews[period]};
    tally.backlog_area = std::max(0.0, tally.on_hand_area - take(Sums::kNet, later * net));
    demanded += tally.demanded;
    orders += tally.orders;
    if (period + 1 == count) {  // what has no metric by period joins the last
      tally.cycles = std::exchange(sums_.cycles[lane], 0);
      tally.short_cycles = std::exchange(sums_.short_cycles[lane], 0);
      if (ends_horizon(*plan_->model, last.time, now)) tally.left_at_end = std::max(net, 0.0);
      add_controls(lane, period_ - last.period, demanded, orders, tally);
    }
    add_period_tally(tally, *plan_->network, 0, period, totals);
  }
  add_period_times(*plan_->network, last.time, now, totals);
}

}  // namespace stockproof::detail
