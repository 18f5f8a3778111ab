#include "plan/reviews.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "stockproof/detail/periods.hpp"
#include "stockproof/detail/policy_schedule.hpp"

namespace stockproof::detail {

Reviews::Reviews(const Node& node)
    : node_(node), period_(static_cast<std::size_t>(review_period(node).value())) {
  const auto refuse = [] {
    throw InputError(
        "",
        fmt::format("plan needs a lead time and a gap between orders of under {} periods in all",
                    kLongestCover));
  };
  const Distribution& lead_time = std::get<LeadTimeSupply>(node.supply.source).lead_time;
  double mean = 0;
  double square = 0;
  for (double periods = 0; arrived_by_.empty() || arrived_by_.back() < 1; ++periods) {
    if (arrived_by_.size() == kLongestCover) refuse();
    const double chance = cdf(lead_time, periods);
    arrived_by_.push_back(chance > 1 - 1e-4 ? 1 : chance);
    mean += 1 - arrived_by_.back();
    square += (2 * periods + 1) * (1 - arrived_by_.back());
  }
  lead_time_ = static_cast<std::size_t>(std::llround(mean));
  lead_time_variance_ = lead_periods(node) ? 0 : std::max(square - mean * mean, 1e-9);
  if (period_ >= kLongestCover) refuse();
  const std::size_t cycle =
      node.policy.schedule.empty()
          ? period_
          : std::lcm(period_, static_cast<std::size_t>(node.policy.schedule.cycle()));
  std::size_t count = 0;
  for (std::size_t time = 0; time < cycle; time += period_) {
    if (!can_order(time)) continue;
    ++count;
    if (lead_time_ + gap_after(time) >= kLongestCover) refuse();
  }
  if (count == 0)
    throw InputError("policy.max_order", "is 0 at every review, which leaves no order to place");
  usual_gap_ = (cycle + count / 2) / count;
  is_newsvendor_ = life_periods(node) == 1 && !is_lead_time_random() &&
                   (node.shortage == Shortage::kLost || (lead_time_ == 0 && count == cycle));
}

bool Reviews::can_order(std::size_t time) const {
  return time % period_ == 0 && policy_at(node_.policy, static_cast<double>(time)).max_order != 0;
}

std::size_t Reviews::gap_after(std::size_t time) const {
  std::size_t gap = 1;
  while (gap < kLongestCover && !can_order(time + gap)) ++gap;
  return gap;
}

bool Reviews::has_plain_stock() const {
  return is_newsvendor_ || (!node_.shelf_life && !is_lead_time_random() &&
                            (node_.shortage == Shortage::kBackorder || lead_time_ == 0));
}

// The newsvendor's ratio, with the costs of a period. It only steers the scores of the forecasts.
Cover Reviews::cover() const {
  const Costs& costs = node_.costs;
  const auto gap = static_cast<double>(is_newsvendor_ ? 1 : usual_gap_);
  const auto life = static_cast<double>(life_periods(node_).value());
  const double under = node_.shortage == Shortage::kLost
                           ? std::max(costs.shortage - costs.unit, 0.0)
                           : costs.shortage + gap * costs.backorder;
  const double over = (life == 1 ? 0 : gap * costs.holding) +
                      (life > 0 ? (costs.waste + costs.unit) * std::min(1.0, gap / life) : 0);
  const double level =
      std::max({under > 0 ? under / (under + over) : 0, node_.service.cycle_service.value_or(0),
                node_.service.fill_rate ? std::max(0.5, 3 * *node_.service.fill_rate - 2) : 0});
  return {is_newsvendor_ ? lead_time_ : 0, lead_time_ + static_cast<std::size_t>(gap),
          std::clamp(level, 0.05, 0.99), life != 1};
}

}  // namespace stockproof::detail
