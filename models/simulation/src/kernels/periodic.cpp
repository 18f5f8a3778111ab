// One node in periods, with a lead time. Everything happens at whole times and in a known order, so
// no event has to be sought.

#include <algorithm>
#include <optional>
#include <type_traits>
#include <utility>
#include <vector>

#include "kernels/kernel.hpp"
#include "kernels/lazy_shelf.hpp"
#include "kernels/net_stock.hpp"
#include "kernels/pipeline.hpp"
#include "kernels/projected_order.hpp"
#include "metrics/cycle_counter.hpp"
#include "metrics/period_totals.hpp"
#include "metrics/totals.hpp"
#include "policies/age_profile.hpp"
#include "stock/fifo_shelf.hpp"

namespace stockproof::detail {
namespace {

// `ShelfKind` is void for stock that keeps. With `kVaries` the network has a timetable.
template <class ShelfKind, class PipelineKind, bool kVaries>
class PeriodicPath final : public engine::Replication {
 public:
  PeriodicPath(const NetworkModel& network, const DecisionTables& tables, const PathKey& key)
      : PeriodicPath(network, network.nodes.front(), tables.front().front(),
                     key.streams(network.nodes.front(), 0)) {}

  [[gnu::flatten]] std::uint64_t advance(double until, std::uint64_t max_events) override {
    std::uint64_t handled = 0;
    for (; period_ < until; ++period_) {
      if (handled >= max_events) return handled;
      now_ = period_;
      if constexpr (kVaries) start_period();
      stock_.change(0, now_);
      handled += take_deliveries();
      if (review_ <= now_) {
        review();
        handled += 1 + (is_instant_ ? take_deliveries() : 0);
      }
      if (customers_.time() <= now_) handled += take_demand();
      if constexpr (kPerishes) {
        while (shelf_.time() <= now_) handled += expire();
      }
    }
    now_ = std::max(now_, until);
    return handled;
  }

  [[nodiscard]] double now() const override { return now_; }

  void take_totals(std::span<double> totals) override {
    if constexpr (kVaries) return take_period_totals(totals);
    stock_.move_areas_to(tally_, now_);
    add_tally(close_tally(tally_, model_, now_, &customers_, &lead_times_), network_, 0, totals);
  }

 private:
  static constexpr bool kPerishes = !std::is_void_v<ShelfKind>;

  PeriodicPath(const NetworkModel& network, const NodeModel& model, const DecisionTable& table,
               const Streams& streams)
      : stock_(model.initial_stock),
        loses_(model.features.has(Feature::kLostSales)),
        is_instant_(model.features.has(Feature::kInstantSupply)),
        shelf_(model, streams),
        lead_times_(model.lead_time, streams, Purpose::kLeadTimes),
        customers_(model, streams),
        network_(network),
        model_(model),
        table_(table),
        own_rule_(model.rule->copy_for_path()),
        rule_(own_rule_ ? own_rule_.get() : model.rule.get()),
        sizes_(&model.sizes),
        period_tallies_(kVaries ? network.tallies : 0) {
    if constexpr (kVaries) {
      open_tally_ = period_tallies_.data();
      for (std::size_t period = 0; period < network.timetable->count && !model.policies.empty();
           ++period)
        policies_.push_back(&model.policies.at(static_cast<double>(period)));
    }
    position_ = model.initial_stock + load_initial_orders(model.node->initial, pipeline_);
    if (model.features.has(Feature::kPolicyOfAges)) profile_.emplace(*model.node);
    if (model.features.has(Feature::kProjection)) outlook_.emplace(model);
  }

  Tally& tally() { return kVaries ? *open_tally_ : tally_; }

  void close_areas() {
    stock_.move_areas_to(tally_, now_);
    open_tally_->on_hand_area += tally_.on_hand_area;
    open_tally_->backlog_area += tally_.backlog_area;
  }

  void start_period() {
    if (period_tallies_.size() > 1) {
      close_areas();
      open_tally_ = &period_tallies_[turn_];
    }
    if (!policies_.empty()) {
      if (policies_[turn_]->rule) rule_ = policies_[turn_]->rule.get();
      sizes_ = &policies_[turn_]->sizes;
    }
    turn_ = turn_ + 1 == network_.timetable->count ? 0 : turn_ + 1;
  }

  void take_period_totals(std::span<double> totals) {
    close_areas();
    if (ends_horizon(model_, read_at_, now_))
      open_tally_->left_at_end = static_cast<double>(stock_.on_hand());
    // The first period takes the expected demand of all, and the others add what they saw.
    for (std::size_t period = 0; period < period_tallies_.size(); ++period) {
      add_period_tally(
          close_tally(period_tallies_[period], model_, now_, &customers_, &lead_times_), network_,
          0, period, totals);
    }
    add_period_times(network_, std::exchange(read_at_, now_), now_, totals);
  }

  std::uint64_t take_deliveries() {
    std::uint64_t count = 0;
    for (; pipeline_.time() <= now_; ++count) {
      const Quantity units = pipeline_.take();
      cycles_.deliver(stock_.net() < 0, now_, tally());
      if constexpr (kPerishes) shelf_.template receive<ShelfKind>(stock_.net(), units, now_);
      stock_.set(stock_.net() + units);
    }
    return count;
  }

  void review() {
    ++tally().reviews;
    review_ += *model_.review_period;
    if (position_ > (kVaries ? rule_->reorder_point(0) : table_.reorder_point())) return;
    const Quantity units =
        outlook_
            ? projected_order(*rule_, *sizes_, *outlook_, shelf_, position_, stock_.net(), now_)
        : profile_ ? order_by_ages()
        : kVaries
            ? sizes_->placed(rule_->decide({position_, 0, false, {}, stock_.net(), now_}).quantity)
            : std::min(table_.decide(*rule_, position_, false, stock_.net(), now_).quantity,
                       sizes_->largest);
    if (units == 0) return;
    ++tally().orders;
    tally().units_ordered += static_cast<double>(units);
    position_ += units;
    pipeline_.add(now_ + lead_times_.next(), units);
  }

  [[gnu::noinline]] Quantity order_by_ages() {
    profile_->update(now_, stock_.net(), kPerishes ? &shelf_.after_sales(stock_.net()) : nullptr);
    const Quantity units = sizes_->placed(
        rule_->decide({position_, 0, false, profile_->entries(), stock_.net(), now_}).quantity);
    profile_->add_order(units);
    return units;
  }

  // Nothing can come after the period's demand, so its shortage event has only to be counted.
  std::uint64_t take_demand() {
    const Quantity size = customers_.size();
    customers_.advance();
    const Quantity served = std::min(size, stock_.on_hand());
    tally().demanded += static_cast<double>(size);
    tally().short_units += static_cast<double>(size - served);
    cycles_.lose_sales(loses_ ? size - served : 0);
    withdraw(loses_ ? served : size);
    return is_instant_ && served < size ? 2 : 1;
  }

  std::uint64_t expire() {
    const Quantity units = shelf_.template expire<ShelfKind>(stock_.net(), now_);
    tally().wasted += static_cast<double>(units);
    withdraw(units);
    return units > 0 ? 1 : 0;
  }

  void withdraw(Quantity units) {
    stock_.set(stock_.net() - units);
    position_ -= units;
  }

  double now_ = 0;
  double period_ = 0;  // the next to be run
  double review_ = 0;
  NetStock stock_;
  Quantity position_ = 0;
  bool loses_;
  bool is_instant_;
  PipelineKind pipeline_;
  LazyShelf shelf_;
  Draws lead_times_;
  Tally tally_;
  CycleCounter cycles_;
  Customers customers_;
  std::optional<AgeProfile> profile_;
  std::optional<Outlook> outlook_;
  const NetworkModel& network_;
  const NodeModel& model_;
  const DecisionTable& table_;
  std::unique_ptr<const OrderRule> own_rule_;
  const OrderRule* rule_;
  const OrderSizes* sizes_;
  // The rest is for a timetable.
  std::vector<Tally> period_tallies_;
  std::vector<const PeriodPolicy*> policies_;
  Tally* open_tally_ = nullptr;
  std::size_t turn_ = 0;  // the place in it of the next period
  double read_at_ = 0;
};

template <class ShelfKind>
PathFactory periodic_paths_with(const NetworkModel& network) {
  const Features features = network.nodes.front().features;
  if (features.has(Feature::kRandomLeadTime) || features.has(Feature::kInitialPipeline)) {
    return network.timetable ? paths_of<PeriodicPath<ShelfKind, Pipeline, true>>(network)
                             : paths_of<PeriodicPath<ShelfKind, Pipeline, false>>(network);
  }
  return network.timetable ? paths_of<PeriodicPath<ShelfKind, OrderedPipeline, true>>(network)
                           : paths_of<PeriodicPath<ShelfKind, OrderedPipeline, false>>(network);
}

PathFactory periodic_paths(const NetworkModel& network) {
  const Features features = network.nodes.front().features;
  if (!features.has(Feature::kShelfLife)) return periodic_paths_with<void>(network);
  if (features.has(Feature::kRandomLife) || features.has(Feature::kLifo))
    return periodic_paths_with<Shelf>(network);
  return periodic_paths_with<FifoShelf>(network);
}

}  // namespace

Kernel periodic_kernel() {
  return {"periodic",
          {Feature::kPeriodDemand, Feature::kPeriodicReview},
          kAnyShelfLife + kAnyTimetable +
              Features{Feature::kDemandSizes, Feature::kHiddenStates, Feature::kTraceDemand,
                       Feature::kSmoothedLevel, Feature::kRandomLeadTime, Feature::kInstantSupply,
                       Feature::kLostSales, Feature::kOrderCap, Feature::kOrderDelay,
                       Feature::kPolicyOfAges, Feature::kCustomPolicy, Feature::kInitialStock,
                       Feature::kInitialPipeline, Feature::kResolution, Feature::kOrderSizes,
                       Feature::kProjection},
          periodic_paths};
}

}  // namespace stockproof::detail
