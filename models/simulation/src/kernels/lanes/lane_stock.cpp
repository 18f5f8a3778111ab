#include "kernels/lanes/lane_stock.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace stockproof::detail {
namespace {

// Amounts within this of each other can be added up over a block of periods in 32 bits.
constexpr double kNarrowRange = 0x1p31 / LaneDemand::kPeriods;
constexpr double kNarrowDemand = 0x1p30;  // over a block
// Heights grow by up to the range in each period, and are lowered only once they pass 2^30.
constexpr double kNarrowRangeWithAges = kNarrowRange / 4;
// A float's rounding cannot change the number of batches that a smaller deficit needs.
constexpr double kNarrowDeficit = 0x1p21;

LaneAmounts<double> widened(const LaneAmounts<std::int32_t>& narrow) {
  const auto wide = [](const ByLane<std::int32_t>& lanes) {
    ByLane<double> copy{};
    std::ranges::copy(lanes, copy.begin());
    return copy;
  };
  LaneAmounts<double> amounts{.net = wide(narrow.net),
                              .position = wide(narrow.position),
                              .shortfall = wide(narrow.shortfall),
                              .base = wide(narrow.base),
                              .lowest_top = wide(narrow.lowest_top)};
  for (const auto& slot : narrow.slots)
    amounts.slots.push_back({wide(slot.units), wide(slot.deliveries)});
  for (const auto& top : narrow.tops) amounts.tops.push_back(wide(top));
  amounts.by_period.resize(narrow.by_period.size());
  return amounts;
}

// A height far below the base has no stock left under it, so how far does not matter.
void lower_heights(LaneAmounts<std::int32_t>& amounts) {
  constexpr std::int32_t kHigh = 1 << 30;
  if (std::ranges::max(amounts.base) < kHigh) return;
  for (std::size_t lane = 0; lane < kLanes; ++lane) {
    const std::int64_t base = std::exchange(amounts.base[lane], 0);
    const auto lower = [&](std::int32_t& height) {
      height = static_cast<std::int32_t>(std::max<std::int64_t>(height - base, -kHigh / 4));
    };
    for (auto& top : amounts.tops) lower(top[lane]);
    lower(amounts.lowest_top[lane]);
  }
}

}  // namespace

LaneStock::LaneStock(const LanePlan& plan, const PathKey& first, std::size_t paths,
                     engine::detail::Instructions instructions)
    : plan_(&plan),
      paths_(paths),
      instructions_(instructions),
      lead_times_(plan.scatters ? std::make_unique<LaneLeadTimes>(plan, first, paths) : nullptr) {
  std::fill_n(is_live_.begin(), paths, 1);
  const std::vector<Quantity>& pipeline = plan.model->node->initial.pipeline;
  const Quantity units =
      std::abs(plan.model->initial_stock) + std::reduce(pipeline.begin(), pipeline.end());
  if (plan.rule == LanePlan::Rule::kGiven || static_cast<double>(units) >= kNarrowRange)
    amounts_.emplace<Wide>();
  std::visit([&](auto& amounts) { start(amounts); }, amounts_);
}

template <class Amount>
void LaneStock::start(LaneAmounts<Amount>& amounts) {
  const Initial& initial = plan_->model->node->initial;
  const Quantity stock = plan_->model->initial_stock;
  const Quantity position = stock + std::reduce(initial.pipeline.begin(), initial.pipeline.end());
  amounts.net.fill(static_cast<Amount>(stock));
  amounts.position.fill(static_cast<Amount>(position));
  amounts.shortfall.fill(static_cast<Amount>(-stock));
  last_.fill({.position = static_cast<double>(position)});
  amounts.slots.resize(plan_->slots);
  if (!plan_->wide_levels.empty()) amounts.by_period.resize(plan_->network->tallies);
  for (std::size_t lane = 0; lane < kLanes; ++lane) {
    std::int64_t due = 0;
    for (const Quantity units : initial.pipeline)
      lead_times_->add_late(++due, static_cast<double>(units), lane);
  }
  if (lead_times_) take_in_late_deliveries(amounts);
  // Units with less than a whole life left are taken to have come before period 0.
  amounts.tops.resize(plan_->life);
  Quantity height = 0;
  for (std::size_t left = 1; left < plan_->life; ++left) {
    if (left <= initial.on_hand_by_life.size()) height += initial.on_hand_by_life[left - 1];
    amounts.tops[left].fill(static_cast<Amount>(height));
  }
  if (plan_->ageing == LanePlan::Ageing::kFifo)
    amounts.base.fill(static_cast<Amount>(std::max<Quantity>(stock, 0)));
}

template <class Amount>
void LaneStock::take_in_late_deliveries(LaneAmounts<Amount>& amounts) {
  auto& late = lead_times_->late;
  for (; !late.empty() && late.top().due < period_ + std::ssize(amounts.slots); late.pop()) {
    auto& slot = amounts.slots[late.top().due % amounts.slots.size()];
    slot.units[late.top().lane] += static_cast<Amount>(late.top().units);
    ++slot.deliveries[late.top().lane];
  }
}

// Over a block, the net stock and the position stay between `lowest` and `highest`. Returns the
// distance between them, if 32 bits will do.
std::optional<double> LaneStock::narrow_range(const Narrow& amounts, double most_demand) const {
  const LanePlan& plan = *plan_;
  const bool has_batches = plan.rule == LanePlan::Rule::kBatches;
  const double position = std::max(0, std::ranges::max(amounts.position));
  const OrderSizes& sizes = plan.model->sizes;
  const double raise = plan.raises ? static_cast<double>(sizes.smallest + sizes.multiple) : 0;
  const double level = plan.highest_level + raise;
  const double highest =
      std::clamp(level, position, position + LaneDemand::kPeriods * plan.levels.max_order);
  const double lowest = plan.loses ? 0 : std::min(0, std::ranges::min(amounts.net)) - most_demand;
  const bool fits =
      most_demand < kNarrowDemand &&
      highest - lowest < (plan.life > 0 ? kNarrowRangeWithAges : kNarrowRange) &&
      (!(has_batches || plan.raises) ||
       std::abs(plan.levels.reorder_point) + std::abs(plan.levels.amount) + raise - lowest <
           kNarrowDeficit);
  return fits ? std::optional(highest - lowest) : std::nullopt;
}

std::uint64_t LaneStock::run_to(std::int64_t end, const LaneDemand& demand,
                                const Quantity* orders) {
  if (auto* narrow = std::get_if<Narrow>(&amounts_);
      narrow && period_ % LaneDemand::kPeriods == 0) {
    lower_heights(*narrow);
    const std::optional<double> range = narrow_range(*narrow, demand.most());
    if (const auto sums = static_cast<double>(narrow->by_period.size()); sums > 0) {
      const double added =
          std::max(demand.most(), std::ceil(LaneDemand::kPeriods / sums) * (range.value_or(0) + 1));
      if (!range || room_used_ + added >= 0x1p31) spill_period_sums(*narrow);
      room_used_ += added;
    }
    if (!range) amounts_ = widened(*narrow);
  }
  const LaneStretch stretch{.first = period_,
                            .end = end,
                            .first_review = reviews_ * plan_->review_period,
                            .age = plan_->life > 0 ? period_ % plan_->life : 0,
                            .paths = paths_,
                            .plan = plan_,
                            .demand = &demand,
                            .lead_times = lead_times_.get(),
                            .orders = orders};
  return std::visit([&](auto& amounts) { return run(amounts, stretch); }, amounts_);
}

template <class Amount>
std::uint64_t LaneStock::run(LaneAmounts<Amount>& amounts, const LaneStretch& stretch) {
  const std::int64_t period = plan_->review_period;
  const std::int64_t reviews =
      (period == 1 ? stretch.end : (stretch.end + period - 1) / period) - reviews_;
  if (lead_times_) lead_times_->draw_for(reviews);
  run_lane_periods(amounts, stretch, instructions_);
  period_ = stretch.end;
  if (lead_times_) take_in_late_deliveries(amounts);
  reviews_ += reviews;
  const std::int64_t certain = reviews + std::min(stretch.end, plan_->demand_ends) -
                               std::min(stretch.first, plan_->demand_ends);
  std::int32_t events = 0;
  const LaneSums<Amount> more = amounts.sums;
  for (std::size_t lane = 0; lane < kLanes; ++lane) {
    sums_.on_hand[lane] += more.on_hand[lane];
    sums_.net[lane] += more.net[lane];
    sums_.demanded[lane] += more.demanded[lane];
    sums_.short_units[lane] += more.short_units[lane];
    sums_.wasted[lane] += more.wasted[lane];
    sums_.orders[lane] += more.orders[lane];
    sums_.cycles[lane] += more.cycles[lane];
    sums_.short_cycles[lane] += more.short_cycles[lane];
    events += -is_live_[lane] & (static_cast<std::int32_t>(certain) +
                                 static_cast<std::int32_t>(amounts.events[lane]));
  }
  return events;
}

}  // namespace stockproof::detail
