// One node in continuous time, with a lead time. Each kind of event has one pending time, kept in a
// variable, so there is no event queue.

#include <algorithm>
#include <limits>
#include <optional>
#include <type_traits>
#include <utility>

#include "kernels/demand_runs.hpp"
#include "kernels/kernel.hpp"
#include "kernels/lazy_shelf.hpp"
#include "kernels/net_stock.hpp"
#include "kernels/pipeline.hpp"
#include "kernels/projected_order.hpp"
#include "kernels/single_node_features.hpp"
#include "kernels/window_length.hpp"
#include "metrics/cycle_counter.hpp"
#include "metrics/totals.hpp"

namespace stockproof::detail {
namespace {

template <Features kFeatures>
class SingleNodePath final : public engine::Replication {
 public:
  SingleNodePath(const NetworkModel& network, const DecisionTables& tables, const PathKey& key)
      : SingleNodePath(network, network.nodes.front(), tables.front(),
                       key.streams(network.nodes.front(), 0)) {}

  std::uint64_t advance(double until, std::uint64_t max_events) override {
    std::uint64_t handled = 0;
    if (!(until > now_) || max_events == 0) return handled;
    if (!std::exchange(has_started_, true) && !has(Feature::kPeriodicReview)) {
      review_continuously(false);
      ++handled;
    }
    return has_runs_ ? run<true>(until, handled, max_events)
                     : run<false>(until, handled, max_events);
  }

  [[nodiscard]] double now() const override { return now_; }

  void take_totals(std::span<double> totals) override {
    stock_.move_areas_to(tally_, now_);
    add_tally(close_tally(tally_, model_, now_, &customers_, &lead_times_), network_, 0, totals);
  }

 private:
  SingleNodePath(const NetworkModel& network, const NodeModel& model,
                 const std::vector<DecisionTable>& tables, const Streams& streams)
      : stock_(model.initial_stock),
        features_(model.features),
        timing_(model.timing),
        shelf_(model, streams),
        lead_times_(model.lead_time, streams, Purpose::kLeadTimes),
        customers_(model, streams),
        network_(network),
        model_(model),
        tables_(tables),
        own_rule_(model.rule->copy_for_path()),
        rule_(own_rule_ ? *own_rule_ : *model.rule) {
    const Node& node = *model.node;
    position_ = model.initial_stock + load_initial_orders(node.initial, pipeline_);
    change_state(customers_.first_state());
    if (model.review_period) review_ = 0;
    if (has(Feature::kProjection)) outlook_.emplace(model);
    has_runs_ = model.review_period
                    ? *model.review_period * arrival_rate(node.demand) > 2
                    : static_cast<double>(cycle_units(node.policy)) > 2 * mean(node.demand.size);
  }

  [[nodiscard]] bool has(Feature feature) const {
    return kFeatures.has(feature) && features_.has(feature);
  }

  template <bool kHasRuns>
  [[gnu::noinline, gnu::flatten]] std::uint64_t run(double until, std::uint64_t handled,
                                                    std::uint64_t most) {
    for (; handled < most; ++handled) {
      if (kHasRuns) {
        const double end = std::min(std::min(pipeline_.time(), until), std::min(review_, late()));
        if (customers_.time() < end) handled += take_demand_run(end);
      }
      if (handle_next(until)) continue;
      now_ = until;
      break;
    }
    return handled;
  }

  // The next event that would follow a demand at the same instant.
  [[nodiscard]] double late() const {
    const double expiry = kFeatures.has(Feature::kShelfLife) ? shelf_.time() : kNever;
    return kFeatures.has(Feature::kInstantSupply) ? std::min(shortage_, expiry) : expiry;
  }

  // Branches, and not a minimum, let the processor start on an event before the last has finished.
  bool handle_next(double until) {
    constexpr bool kHasLate =
        kFeatures.has(Feature::kShelfLife) || kFeatures.has(Feature::kInstantSupply);
    const auto at = [&](double time, auto handle) {
      if (time >= until) return false;
      now_ = time;
      handle();
      return true;
    };
    const double demand_or_late =
        kHasLate ? std::min(customers_.time(), late()) : customers_.time();
    if (pipeline_.time() <= review_ && pipeline_.time() <= demand_or_late)
      return at(pipeline_.time(), [&] { take_delivery(); });
    if (review_ <= demand_or_late) {
      return at(review_, [&] {
        has(Feature::kPeriodicReview) ? review_periodically() : order_or_delay(true);
      });
    }
    if (!kHasLate || customers_.time() <= late())
      return at(customers_.time(), [&] { take_demand(); });
    return at(late(), [&] {
      kFeatures.has(Feature::kInstantSupply) && shortage_ <= now_ ? settle_shortage() : expire();
    });
  }

  std::uint64_t take_demand_run(double until) {
    if (position_ <= reorder_point_) return 0;
    Quantity room = position_ - std::max(reorder_point_, -kPlenty) - 1;
    if (has(Feature::kInstantSupply)) room = std::min(room, stock_.on_hand());
    const bool loses = has(Feature::kLostSales);
    const double lowest = loses ? 0 : -kNever;
    NetStock stock = stock_;
    auto level = static_cast<double>(stock.net());
    const DemandRun run = scan_demands<kFeatures>(
        customers_, until, room, [&](Quantity /*before*/, Quantity size, double time) {
          stock.hold(level, time);
          level -= static_cast<double>(size);
          if (kFeatures.has(Feature::kLostSales)) level = std::max(lowest, level);
        });
    customers_.skip(run.demands, run.next_time);
    const Quantity served = std::min(run.units, stock.on_hand());
    const Quantity taken = loses ? served : run.units;
    tally_.demanded += static_cast<double>(run.units);
    count_shortage(run.units - served);
    position_ -= taken;
    stock.set(stock.net() - taken);
    stock_ = stock;
    return run.demands;
  }

  void take_demand() {
    const bool changes_state = kFeatures.has(Feature::kMarkovDemand) && customers_.changes_state();
    const Step step = changes_state ? customers_.step() : Step();
    const Quantity size = kFeatures.has(Feature::kDemandSizes) ? customers_.size() : 1;
    customers_.advance();
    if (changes_state) [[unlikely]] {
      change_state(step.state);
      if (!step.demand) return review_continuously(false);
    }
    const Quantity served = std::min(size, stock_.on_hand());
    tally_.demanded += static_cast<double>(size);
    withdraw(has(Feature::kLostSales) ? served : size);
    if (has(Feature::kInstantSupply)) {
      postpone_shortage(size - served);
    } else {
      count_shortage(size - served);
    }
    review_continuously(size > 0);
  }

  void take_delivery() {
    const Quantity units = pipeline_.take();
    cycles_.deliver(stock_.net() < 0, now_, tally_);
    if (has(Feature::kShelfLife)) shelf_.receive(stock_.net(), units, now_);
    stock_.change(units, now_);
  }

  void expire() {
    const Quantity units = shelf_.expire(stock_.net(), now_);
    if (units == 0) return;
    tally_.wasted += static_cast<double>(units);
    withdraw(units);
    review_continuously(true);
  }

  void postpone_shortage(Quantity units) {
    if (units > 0) shortage_ = now_;
    unsettled_ += units;
  }

  void settle_shortage() {
    shortage_ = kNever;
    const Quantity lacking = std::exchange(unsettled_, 0);
    const bool loses = has(Feature::kLostSales);
    const Quantity served = loses ? std::min(lacking, stock_.on_hand()) : 0;
    if (served == 0) return count_shortage(loses ? lacking : std::min(lacking, stock_.backlog()));
    withdraw(served);
    postpone_shortage(lacking - served);
    review_continuously(true);
  }

  void count_shortage(Quantity units) {
    tally_.short_units += static_cast<double>(units);
    if (has(Feature::kLostSales)) cycles_.lose_sales(units);
  }

  void withdraw(Quantity units) {
    stock_.change(-units, now_);
    position_ -= units;
  }

  void change_state(std::size_t state) {
    table_ = &tables_[state];
    reorder_point_ = has(Feature::kPeriodicReview) ? std::numeric_limits<Quantity>::min()
                                                   : table_->reorder_point();
  }

  void review_continuously(bool ends_delay) {
    if (position_ > reorder_point_) return;
    if (!(review_ < kNever)) return order_or_delay(false);
    if (ends_delay) order_or_delay(true);
  }

  void order_or_delay(bool delayed) {
    if (delayed) review_ = kNever;
    if (const double delay = order(delayed); delay < kNever)
      review_ = timing_.end_of_wait(now_, delay);
  }

  void review_periodically() {
    ++tally_.reviews;
    review_ = ++reviews_ * *model_.review_period;
    if (position_ <= table_->reorder_point()) order(false);
  }

  // Returns the delay that the policy asks for.
  double order(bool delayed) {
    const auto [units, delay] =
        has(Feature::kProjection)
            ? DecisionTable::Entry{projected_order(rule_, model_.sizes, *outlook_, shelf_,
                                                   position_, stock_.net(), now_)}
            : table_->decide(rule_, position_, delayed, stock_.net(), now_);
    if (units == 0) return delay;
    ++tally_.orders;
    tally_.units_ordered += static_cast<double>(units);
    position_ += units;
    const double lead_time =
        kFeatures.has(Feature::kRandomLeadTime) ? lead_times_.next() : lead_times_.constant();
    pipeline_.add(timing_.end_of_wait(now_, lead_time), units);
    return delay;
  }

  double now_ = 0;
  NetStock stock_;
  Quantity position_ = 0;
  Quantity reorder_point_ = 0;  // out of reach under periodic review
  double review_ = kNever;      // a periodic one, or the end of a delay
  double shortage_ = kNever;
  Quantity unsettled_ = 0;
  Features features_;
  Timing timing_;
  const DecisionTable* table_ = nullptr;
  std::conditional_t<kFeatures.has(Feature::kRandomLeadTime), Pipeline, OrderedPipeline> pipeline_;
  LazyShelf shelf_;
  Draws lead_times_;
  Tally tally_;
  CycleCounter cycles_;
  Customers customers_;
  double reviews_ = 0;
  bool has_started_ = false;
  bool has_runs_ = false;  // of several demands between reviews or orders
  const NetworkModel& network_;
  const NodeModel& model_;
  const std::vector<DecisionTable>& tables_;
  std::unique_ptr<const OrderRule> own_rule_;
  const OrderRule& rule_;
  std::optional<Outlook> outlook_;
};

template <Features kFeatures, Features... kWider>
PathFactory narrowest_single_node(const NetworkModel& network) {
  if constexpr (sizeof...(kWider) > 0) {
    if (!kFeatures.covers(network.nodes.front().features))
      return narrowest_single_node<kWider...>(network);
  }
  return paths_of<SingleNodePath<kFeatures>>(network);
}

PathFactory single_node_paths(const NetworkModel& network) {
  if (kPlainNode.covers(network.nodes.front().features) && is_quicker_in_windows(network))
    return tree_kernel().prepare(network);
  return narrowest_single_node<kPlainNode, kBurstyNode, kPerishableNode, kLumpyNode, kAnyNode>(
      network);
}

}  // namespace

Kernel single_node_kernel() {
  return {"single-node", {}, kAnyNode, single_node_paths};
}

}  // namespace stockproof::detail
