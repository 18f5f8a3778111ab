// One node in periods, on several paths at once.

#include "kernels/lanes/lane_batch.hpp"

#include <algorithm>
#include <limits>
#include <memory>
#include <utility>

#include "demand/period_arrivals.hpp"
#include "kernels/kernel.hpp"
#include "kernels/lanes/lane_stock.hpp"
#include "metrics/period_totals.hpp"

namespace stockproof::detail {
namespace {

using engine::detail::Instructions;

/// What all batches share.
struct LaneModel {
  std::vector<const NetworkModel*> networks;
  std::vector<LanePlan> plans;
  PeriodFactory demand;
  Instructions instructions;

  /// All the plans have them, or none.
  [[nodiscard]] bool has_batch_policies() const {
    return plans.front().rule == LanePlan::Rule::kGiven;
  }
};

/// The stocks of one plan, which are every `stride`-th from `first`.
class LaneRows final : public StockBatch {
 public:
  LaneRows(const NodeModel& model, std::int64_t period, std::size_t path_count,
           const LaneStock* first, std::size_t stride)
      : StockBatch(static_cast<double>(period), path_count, model.node->resolution,
                   model.field_widths),
        first_(first),
        stride_(stride) {}

  void read(StockField field, std::span<Quantity> values) const override {
    const std::size_t width = width_of(field);
    for (std::size_t path = 0; path < paths; path += kLanes)
      first_[path / kLanes * stride_].read(field, width, values.data() + path * width);
  }

 private:
  const LaneStock* first_;
  std::size_t stride_;
};

class LaneBatch final : public engine::detail::ReplicationBatch {
 public:
  LaneBatch(const LaneModel& model, std::uint64_t seed, std::uint64_t first, std::size_t paths)
      : model_(model), paths_(paths) {
    demands_.reserve((paths + kLanes - 1) / kLanes);
    stocks_.reserve(demands_.capacity() * model.plans.size());
    for (std::size_t path = 0; path < paths; path += kLanes) {
      const std::size_t lanes = std::min(kLanes, paths - path);
      const PathKey key{seed, first + path};
      demands_.emplace_back(model.demand, *model.plans.front().model, key, lanes);
      for (const LanePlan& plan : model.plans)
        stocks_.emplace_back(plan, key, lanes, model.instructions);
    }
    if (!model.has_batch_policies()) return;
    for (const LanePlan& plan : model.plans) policies_.push_back(*plan.model->batch_policy);
    orders_.resize(stocks_.size() * kLanes);
  }

  std::uint64_t advance(double until, std::uint64_t max_events) override {
    // Those of one network only, as many would cut the blocks into slivers.
    const std::uint64_t events_in_period = 4 * paths_;
    const auto last = static_cast<std::int64_t>(round_up(std::min(until, 0x1p62)));
    std::uint64_t handled = 0;
    while (period_ < last) {
      if (handled >= max_events) {
        now_ = static_cast<double>(period_);
        return handled;
      }
      std::int64_t periods =
          std::min(last - period_, LaneDemand::kPeriods - period_ % LaneDemand::kPeriods);
      if (const std::uint64_t left = max_events - handled; left < periods * events_in_period)
        periods = static_cast<std::int64_t>(left / events_in_period) + 1;
      handled += run_to(std::min(period_ + periods, ask_policies()));
    }
    now_ = std::max(now_, until);
    return handled;
  }

  [[nodiscard]] double now() const override { return now_; }

  void take_totals(std::size_t path, std::span<double> totals) override {
    for (std::size_t i = 0; i < model_.plans.size(); ++i) {
      const std::size_t count = total_count_of(*model_.networks[i]);
      stock_of(path, i).take_totals(path % kLanes, now_, totals.first(count));
      totals = totals.subspan(count);
    }
  }

  void retire(std::size_t path) override {
    for (std::size_t i = 0; i < model_.plans.size(); ++i) stock_of(path, i).retire(path % kLanes);
  }

 private:
  LaneStock& stock_of(std::size_t path, std::size_t plan) {
    return stocks_[path / kLanes * model_.plans.size() + plan];
  }

  // Those that review in the coming period. Returns the period of the next review of any.
  std::int64_t ask_policies() {
    std::int64_t next = std::numeric_limits<std::int64_t>::max();
    for (std::size_t i = 0; i < policies_.size(); ++i) {
      const LanePlan& plan = model_.plans[i];
      const std::int64_t since = period_ % plan.review_period;
      next = std::min(next, period_ - since + plan.review_period);
      if (since > 0) continue;
      const std::span<Quantity> orders(orders_of(i, 0), paths_);
      policies_[i].order(LaneRows(*plan.model, period_, paths_, &stocks_[i], policies_.size()),
                         orders);
      if (!plan.model->features.has(Feature::kOrderSizes)) continue;
      for (Quantity& order : orders) order = plan.model->sizes.raised(order);
    }
    return next;
  }

  Quantity* orders_of(std::size_t plan, std::size_t group) {
    return orders_.empty() ? nullptr : &orders_[(plan * demands_.size() + group) * kLanes];
  }

  std::uint64_t run_to(std::int64_t end) {
    std::uint64_t events = 0;
    auto stock = stocks_.begin();
    for (std::size_t group = 0; group < demands_.size(); ++group) {
      LaneDemand& demand = demands_[group];
      if (period_ % LaneDemand::kPeriods == 0) demand.draw_next_block(model_.instructions);
      for (std::size_t i = 0; i < model_.plans.size(); ++i)
        events += stock++->run_to(end, demand, orders_of(i, group));
    }
    period_ = end;
    return events;
  }

  const LaneModel& model_;
  std::size_t paths_;
  std::vector<LaneDemand> demands_;
  std::vector<LaneStock> stocks_;      // by demand, and then by plan
  std::vector<BatchPolicy> policies_;  // by plan
  std::vector<Quantity> orders_;       // by plan, and then by path
  std::int64_t period_ = 0;            // the next to be run
  double now_ = 0;
};

}  // namespace

engine::detail::Batching lane_batches(const std::vector<const NetworkModel*>& networks,
                                      Instructions instructions) {
  const auto model = std::make_shared<LaneModel>(LaneModel{
      networks, {}, period_quantities(networks.front()->nodes.front().node->demand), instructions});
  for (const NetworkModel* network : networks) model->plans.emplace_back(*network);
  return {model->has_batch_policies() ? kPathsForPolicy : kLanes,
          [model](std::uint64_t seed, std::uint64_t first, std::size_t paths) {
            return std::make_unique<LaneBatch>(*model, seed, first, paths);
          }};
}

Kernel lanes_kernel() {
  return {
      .name = "lanes",
      .required = {Feature::kPeriodDemand, Feature::kPeriodicReview},
      .supported = kAnyTimetable +
                   Features{Feature::kDemandSizes, Feature::kHiddenStates, Feature::kTraceDemand,
                            Feature::kSmoothedLevel, Feature::kRandomLeadTime,
                            Feature::kInstantSupply, Feature::kLostSales, Feature::kShelfLife,
                            Feature::kLifo, Feature::kOrderCap, Feature::kInitialStock,
                            Feature::kInitialPipeline, Feature::kInitialAges, Feature::kResolution,
                            Feature::kCustomPolicy, Feature::kBatchedReviews, Feature::kOrderSizes},
      .prepare_batches =
          [](const std::vector<const NetworkModel*>& networks) { return lane_batches(networks); },
      .also_requires =
          [](const NetworkModel& network) { return LanePlan::can_hold(network.nodes.front()); }};
}

}  // namespace stockproof::detail
