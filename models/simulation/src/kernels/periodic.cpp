// One node in periods, with a lead time. Everything happens at whole times and in a known order, so
// no event has to be sought.

#include <algorithm>
#include <optional>
#include <type_traits>

#include "kernels/kernel.hpp"
#include "kernels/lazy_shelf.hpp"
#include "kernels/net_stock.hpp"
#include "kernels/pipeline.hpp"
#include "kernels/projected_order.hpp"
#include "metrics/cycle_counter.hpp"
#include "metrics/totals.hpp"
#include "policies/age_profile.hpp"
#include "stock/fifo_shelf.hpp"

namespace stockproof::detail {
namespace {

// `ShelfKind` is void for stock that keeps.
template <class ShelfKind, class PipelineKind>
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
        rule_(own_rule_ ? *own_rule_ : *model.rule) {
    position_ = model.initial_stock + load_initial_orders(model.node->initial, pipeline_);
    if (model.features.has(Feature::kPolicyOfAges)) profile_.emplace(*model.node);
    if (model.features.has(Feature::kProjection)) outlook_.emplace(model);
  }

  std::uint64_t take_deliveries() {
    std::uint64_t count = 0;
    for (; pipeline_.time() <= now_; ++count) {
      const Quantity units = pipeline_.take();
      cycles_.deliver(stock_.net() < 0, now_, tally_);
      if constexpr (kPerishes) shelf_.template receive<ShelfKind>(stock_.net(), units, now_);
      stock_.set(stock_.net() + units);
    }
    return count;
  }

  void review() {
    ++tally_.reviews;
    review_ += *model_.review_period;
    if (position_ > table_.reorder_point()) return;
    const Quantity units =
        outlook_ ? projected_order(rule_, model_, *outlook_, shelf_, position_, stock_.net(), now_)
        : profile_ ? order_by_ages()
                   : std::min(table_.decide(rule_, position_, false, stock_.net(), now_).quantity,
                              model_.sizes.largest);
    if (units == 0) return;
    ++tally_.orders;
    tally_.units_ordered += static_cast<double>(units);
    position_ += units;
    pipeline_.add(now_ + lead_times_.next(), units);
  }

  [[gnu::noinline]] Quantity order_by_ages() {
    profile_->update(now_, stock_.net(), kPerishes ? &shelf_.after_sales(stock_.net()) : nullptr);
    const Quantity units = std::min(
        rule_.decide({position_, 0, false, profile_->entries(), stock_.net(), now_}).quantity,
        model_.sizes.largest);
    profile_->add_order(units);
    return units;
  }

  // Nothing can come after the period's demand, so its shortage event has only to be counted.
  std::uint64_t take_demand() {
    const Quantity size = customers_.size();
    customers_.advance();
    const Quantity served = std::min(size, stock_.on_hand());
    tally_.demanded += static_cast<double>(size);
    tally_.short_units += static_cast<double>(size - served);
    cycles_.lose_sales(loses_ ? size - served : 0);
    withdraw(loses_ ? served : size);
    return is_instant_ && served < size ? 2 : 1;
  }

  std::uint64_t expire() {
    const Quantity units = shelf_.template expire<ShelfKind>(stock_.net(), now_);
    tally_.wasted += static_cast<double>(units);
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
  const OrderRule& rule_;
};

template <class ShelfKind>
PathFactory periodic_paths_with(const NetworkModel& network) {
  const Features features = network.nodes.front().features;
  return features.has(Feature::kRandomLeadTime) || features.has(Feature::kInitialPipeline)
             ? paths_of<PeriodicPath<ShelfKind, Pipeline>>(network)
             : paths_of<PeriodicPath<ShelfKind, OrderedPipeline>>(network);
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
          kAnyShelfLife +
              Features{Feature::kDemandSizes, Feature::kHiddenStates, Feature::kTraceDemand,
                       Feature::kRandomLeadTime, Feature::kInstantSupply, Feature::kLostSales,
                       Feature::kOrderCap, Feature::kOrderDelay, Feature::kPolicyOfAges,
                       Feature::kCustomPolicy, Feature::kInitialStock, Feature::kInitialPipeline,
                       Feature::kResolution, Feature::kOrderSizes, Feature::kProjection},
          periodic_paths};
}

}  // namespace stockproof::detail
