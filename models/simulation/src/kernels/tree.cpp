// A tree with demands of one unit, backorders, continuous review and constant lead times. What a
// point orders does not depend on what it is sent. So each window of time takes two sweeps and no
// event queue: the orders go up the tree, and then the shipments come down.

#include <algorithm>
#include <span>
#include <utility>
#include <vector>

#include "kernels/demand_runs.hpp"
#include "kernels/kernel.hpp"
#include "kernels/request_matching.hpp"
#include "kernels/tree_point.hpp"
#include "kernels/unit_matching.hpp"
#include "kernels/window_length.hpp"
#include "metrics/totals.hpp"

namespace stockproof::detail {
namespace {

class TreePath final : public engine::Replication {
 public:
  TreePath(const NetworkModel& network, const DecisionTables& tables, WindowLength length,
           const PathKey& key)
      : network_(network), length_(length), bottom_up_(network.places.size()) {
    points_.reserve(network.places.size());
    for (const Place& place : network.places) {
      const NodeModel& model = network.nodes[place.node];
      const auto number = static_cast<Index>(points_.size());
      TreePoint& point = points_.emplace_back(model, tables[place.node].front(),
                                              key.streams(model, place.copy), number);
      if (number >= network.supplier_count) point.cycle = order_cycle_of(model, *point.table);
      if (!point.cycle && point.net_stock < 0) {
        point.backorders.add(BackorderQueue::kCustomers, -point.net_stock, 0);
        point.backlog.change(-point.net_stock, 0);
      }
      bottom_up_[network.review_turns[number]] = &point;
    }
    for (TreePoint& point : points_) {
      if (const auto supplier = network.places[point.number].supplier)
        point.supplier = &points_[*supplier];
    }
  }

  std::uint64_t advance(double until, std::uint64_t max_events) override {
    const double length = length_.for_at_most(max_events);
    handled_ = 0;
    while (handled_ < max_events && window_.end < until) {
      if (window_.end == 0) start();
      window_ = {window_.end, std::min(window_.end + length, until)};
      demands_.clear();
      for (TreePoint* point : bottom_up_)
        point->cycle ? order_in_cycles(*point) : order_on_requests(*point);
      std::for_each(bottom_up_.rbegin(), bottom_up_.rend(), [this](TreePoint* point) {
        point->cycle ? serve_demands(*point) : serve_requests(*point);
      });
    }
    return handled_;
  }

  [[nodiscard]] double now() const override { return window_.end; }

  void take_totals(std::span<double> totals) override {
    add_tallies(network_, totals, [this](Index number) {
      TreePoint& point = points_[number];
      point.tally.backlog_area += point.backlog.take_area(now());
      point.tally.waiting_area = std::exchange(point.waited, 0) + point.waiting.take_area(now());
      point.tally.owed_area += point.backorders.take_owed_area(now());
      return close_tally(point.tally, *point.model, now(), &point.customers, nullptr);
    });
  }

 private:
  // An order from below may come before a point's first review, which is thus an empty request.
  void start() {
    for (TreePoint& point : points_) {
      const Moment moment(0, EventKind::kContinuousReview, point.number);
      if (point.cycle) {
        review(point, moment);
      } else {
        point.requests.push_back({moment, BackorderQueue::kCustomers, 0});
      }
    }
    handled_ += points_.size();
  }

  void order_in_cycles(TreePoint& leaf) {
    if (leaf.supplier == nullptr) {
      return follow_cycle(leaf, [&](const Moment& at, Quantity lot) { leaf.ship(lot, at.time); });
    }
    follow_cycle(leaf, [&requests = leaf.supplier->requests, buyer = leaf.number](const Moment& at,
                                                                                  Quantity lot) {
      requests.push_back({at, buyer, lot});
    });
  }

  template <class Order>
  [[gnu::noinline]] void follow_cycle(TreePoint& leaf, Order order) {
    leaf.first_demand = demands_.size();
    leaf.demand_count = demands_.draw(leaf.customers, window_.end);
    const double* const times = demands_.data() + leaf.first_demand;
    const auto count = static_cast<Quantity>(leaf.demand_count);
    const auto [lot, delay] = *leaf.cycle;
    const Timing timing = leaf.timing;
    const Index number = leaf.number;
    const double end = window_.end;
    Quantity orders = 0;
    std::uint64_t whole_delays = 0;
    // The demand that takes the position to the reorder point; -1 while a delay is running.
    Quantity trigger = leaf.position - leaf.reorder_point - 1;
    if (delay == kNever) {
      for (; trigger < count; trigger += lot, ++orders)
        order({times[trigger], EventKind::kDemand, number}, lot);
    }
    for (; trigger < count; trigger += lot, ++orders) {
      const double delay_end =
          trigger < 0 ? leaf.delay_end : end_of_positive_wait(timing, times[trigger], delay);
      const double time = std::min(delay_end, times[trigger + 1]);
      if (time >= end) {
        leaf.delay_end = delay_end;
        break;
      }
      const bool is_whole = delay_end <= time;
      whole_delays += is_whole ? 1 : 0;
      order({time, is_whole ? EventKind::kDelayEnd : EventKind::kDemand, number}, lot);
    }
    leaf.position += orders * lot - count;
    leaf.tally.orders += static_cast<double>(orders);
    leaf.tally.units_ordered += static_cast<double>(orders * lot);
    handled_ += leaf.demand_count + whole_delays;
  }

  [[gnu::noinline, gnu::flatten]] void order_on_requests(TreePoint& point) {
    for (; point.customers.time() < window_.end; point.customers.advance(), ++handled_) {
      point.requests.push_back({{point.customers.time(), EventKind::kDemand, point.number},
                                BackorderQueue::kCustomers,
                                1});
    }
    sorter_.sort(point.requests, window_);
    const auto delay_end = [&] {
      return Moment(point.delay_end, EventKind::kDelayEnd, point.number);
    };
    for (const Request& request : point.requests) {
      for (; delay_end() < request; ++handled_) review(point, delay_end());
      point.position -= request.units;
      if (request.units > 0 || point.delay_end == kNever) review(point, request);
    }
    for (; point.delay_end < window_.end; ++handled_) review(point, delay_end());
  }

  // It ends any delay.
  static void review(TreePoint& point, const Moment& moment) {
    const bool delayed = std::exchange(point.delay_end, kNever) < kNever;
    if (point.position > point.reorder_point) return;
    const auto [units, delay] =
        point.table->decide(*point.model->rule, point.position, delayed, 0, moment.time);
    point.delay_end = end_of_positive_wait(point.timing, moment.time, delay);
    if (units == 0) return;
    ++point.tally.orders;
    point.tally.units_ordered += static_cast<double>(units);
    point.position += units;
    if (point.supplier == nullptr) return point.ship(units, moment.time);
    point.supplier->requests.push_back({moment, point.number, units});
  }

  [[gnu::noinline]] void serve_demands(TreePoint& leaf) {
    UnitMatching matching(leaf.net_stock, {demands_.data() + leaf.first_demand, leaf.demand_count},
                          window_);
    Ring<Shipment>& pipeline = leaf.pipeline;
    std::size_t deliveries = 0;
    for (; deliveries < pipeline.size() && pipeline[deliveries].time < window_.end; ++deliveries)
      matching.receive(pipeline[deliveries].units, pipeline[deliveries].time);
    pipeline.pop_front(deliveries);
    leaf.net_stock = matching.close(leaf.tally);
    handled_ += deliveries;
  }

  [[gnu::noinline, gnu::flatten]] void serve_requests(TreePoint& point) {
    handled_ += RequestMatching(point, points_, window_).serve_all();
  }

  const NetworkModel& network_;
  WindowLength length_;
  std::vector<TreePoint> points_;
  std::vector<TreePoint*> bottom_up_;
  TimeWindow window_{0, 0};
  DemandTimes demands_;  // of the points that have a cycle
  RequestSorter sorter_;
  std::uint64_t handled_ = 0;  // in this call of `advance`
};

PathFactory tree_paths(const NetworkModel& network) {
  return [&network, tables = tabulate_decisions(network), length = WindowLength(network)](
             std::uint64_t seed, std::uint64_t replication) {
    return std::make_unique<TreePath>(network, tables, length, PathKey{seed, replication});
  };
}

}  // namespace

Kernel tree_kernel() {
  return {.name = "tree",
          .supported = {Feature::kNetwork, Feature::kCopies, Feature::kPoissonDemand,
                        Feature::kRenewalDemand, Feature::kOrderDelay, Feature::kInitialStock,
                        Feature::kResolution, Feature::kOrderSizes},
          .prepare = tree_paths,
          .also_requires = [](const NetworkModel& network) {
            return WindowLength(network).bounds_the_work();
          }};
}

}  // namespace stockproof::detail
