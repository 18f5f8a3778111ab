// A tree with demands of one unit, backorders, continuous review and constant lead times. A leaf
// takes a turn only for an event that its supplier might notice. It lags behind the clock, and
// catches up on its other demands and its deliveries in one run when its turn comes.

#include <algorithm>
#include <utility>
#include <vector>

#include "kernels/kernel.hpp"
#include "kernels/tree_point.hpp"
#include "metrics/totals.hpp"
#include "stockproof/engine/detail/tournament.hpp"

namespace stockproof::detail {
namespace {

using engine::detail::EventKey;
using engine::detail::Tournament;

class TreePath final : public engine::Replication {
 public:
  TreePath(const NetworkModel& network, const DecisionTables& tables, const PathKey& key)
      : network_(network),
        supplier_count_(network.supplier_count),
        suppliers_(supplier_count_),
        leaves_(network.places.size() - supplier_count_) {
    points_.reserve(network.places.size());
    for (const Place& place : network.places) {
      const NodeModel& model = network.nodes[place.node];
      TreePoint& point =
          points_.emplace_back(model, tables[place.node].front(), key.streams(model, place.copy),
                               static_cast<Index>(points_.size()));
      if (!is_leaf(point) && point.stock.backlog() > 0)
        point.backorders.add(BackorderQueue::kCustomers, point.stock.backlog(), 0);
    }
    for (TreePoint& point : points_) {
      if (const auto supplier = network.places[point.number].supplier)
        point.supplier = &points_[*supplier];
    }
  }

  std::uint64_t advance(double until, std::uint64_t max_events) override {
    std::uint64_t handled = std::exchange(uncounted_, 0);
    if (until > 0 && !std::exchange(has_started_, true)) handled += start();
    handled = take_turns(until, handled, max_events);
    if (std::min(leaves_.first(), suppliers_.first()).time() < until) return handled;
    now_ = std::max(now_, until);
    return handled + catch_up_all();
  }

  [[nodiscard]] double now() const override { return now_; }

  void take_totals(std::span<double> totals) override {
    uncounted_ += catch_up_all();
    add_tallies(network_, totals, [this](Index number) {
      TreePoint& point = points_[number];
      point.stock.move_areas_to(point.tally, now_);
      point.tally.waiting_area = point.waiting.take_area(now_);
      point.tally.owed_area = point.backorders.take_owed_area(now_);
      return close_tally(point.tally, *point.model, now_, &point.customers, nullptr);
    });
  }

 private:
  static constexpr std::size_t kPointsInCache = 256;

  [[nodiscard]] bool is_leaf(const TreePoint& point) const {
    return point.number >= supplier_count_;
  }

  std::uint64_t start() {
    for (TreePoint& point : points_) {
      if (point.delay_end == kNever) review(point);
    }
    for (const TreePoint& point : points_)
      is_leaf(point) ? enter_leaf(point) : enter_supplier(point);
    return points_.size();
  }

  [[gnu::noinline, gnu::flatten]] std::uint64_t take_turns(double until, std::uint64_t handled,
                                                           std::uint64_t most) {
    const bool is_large = points_.size() > kPointsInCache;
    std::size_t soon = 0;
    for (; handled < most; ++handled) {
      const bool at_leaf = leaves_.first() < suppliers_.first();
      const EventKey next = (at_leaf ? leaves_ : suppliers_).first();
      if (next.time() >= until) break;
      now_ = next.time();
      TreePoint& point = points_[next.number()];
      if (!at_leaf) {
        take_supplier_turn(point);
        continue;
      }
      handled += take_leaf_turn(point);
      if (!is_large) continue;
      prefetch_gaps(points_[soon]);  // a turn after the point itself, which says where they are
      soon = leaves_.first_near(next.number(), 5).number();
      prefetch_point(points_[soon]);
      leaves_.prefetch(soon);
    }
    return handled;
  }

  // Returns how many events it caught up on first.
  std::uint64_t take_leaf_turn(TreePoint& leaf) {
    std::uint64_t earlier = catch_up(leaf, now_);
    for (; leaf.pipeline.time() <= now_; ++earlier) leaf.stock.change(leaf.pipeline.take(), now_);
    if (leaf.delay_end > now_) take_demand(leaf);
    review(leaf);
    enter_leaf(leaf);
    return earlier;
  }

  void take_supplier_turn(TreePoint& point) {
    if (point.pipeline.time() <= now_) {
      take_delivery(point);
    } else {
      if (point.delay_end > now_ && !take_demand(point))
        point.backorders.add(BackorderQueue::kCustomers, 1, now_);
      review_by_call(point);
    }
    enter_supplier(point);
  }

  // Returns whether it was served.
  bool take_demand(TreePoint& point) const {
    const bool served = point.stock.net() > 0;
    point.customers.advance();
    ++point.tally.demanded;
    point.tally.short_units += served ? 0 : 1;
    point.stock.change(-1, now_);
    --point.position;
    return served;
  }

  void take_delivery(TreePoint& point) {
    const Quantity units = point.pipeline.take();
    const Quantity cleared = std::min(units, point.stock.backlog());
    point.stock.change(units, now_);
    point.backorders.allocate(cleared, now_, [this](Index number, Quantity part) {
      TreePoint& buyer = points_[number];
      ship(buyer, part);
      if (!is_leaf(buyer)) enter_supplier(buyer);
    });
  }

  // It ends any delay. The review goes up the tree for as long as each point orders.
  void review(TreePoint& point) {
    if (!order(point)) return;
    TreePoint* supplier = point.supplier;
    for (bool ordered = true; ordered && supplier != nullptr; supplier = supplier->supplier) {
      ordered = order(*supplier);
      enter_supplier(*supplier);
    }
  }
  [[gnu::noinline]] void review_by_call(TreePoint& point) { review(point); }

  // Returns whether it ordered.
  bool order(TreePoint& point) {
    if (point.position > point.reorder_point) return false;
    const auto [units, delay] =
        point.table->decide(*point.model->rule, point.position, point.delay_end < kNever, 0, now_);
    point.delay_end = delay < kNever ? point.timing.end_of_wait(now_, delay) : kNever;
    if (units == 0) return false;
    ++point.tally.orders;
    point.tally.units_ordered += static_cast<double>(units);
    point.position += units;
    const Quantity served = point.supplier != nullptr ? request(point, units) : units;
    if (served > 0) point.pipeline.add(point.timing.end_of_wait(now_, point.lead_time), served);
    return true;
  }

  // Returns the units that leave at once.
  Quantity request(TreePoint& buyer, Quantity units) const {
    TreePoint& supplier = *buyer.supplier;
    const Quantity lacking = units - std::min(units, supplier.stock.on_hand());
    supplier.tally.requested += static_cast<double>(units);
    supplier.stock.change(-units, now_);
    supplier.position -= units;
    if (lacking == 0) return units;
    supplier.tally.short_requests += static_cast<double>(lacking);
    supplier.backorders.add(buyer.number, lacking, now_);
    buyer.waiting.change(lacking, now_);
    return units - lacking;
  }

  void ship(TreePoint& buyer, Quantity units) const {
    buyer.waiting.change(-units, now_);
    buyer.pipeline.add(buyer.timing.end_of_wait(now_, buyer.lead_time), units);
  }

  void enter_supplier(const TreePoint& point) {
    const double time =
        std::min(std::min(point.pipeline.time(), point.delay_end), point.customers.time());
    const EventKind kind = point.pipeline.time() <= time ? EventKind::kDelivery
                           : point.delay_end <= time     ? EventKind::kDelayEnd
                                                         : EventKind::kDemand;
    suppliers_.enter({time, static_cast<std::uint8_t>(kind), point.number});
  }

  // Its turn is at the first demand that may order, or that ends its block of draws.
  void enter_leaf(const TreePoint& leaf) {
    const double demand =
        scan_demands<Features{}>(leaf.customers, kNever, room_of(leaf), [](auto...) {}).next_time;
    const EventKind kind = demand < leaf.delay_end ? EventKind::kDemand : EventKind::kDelayEnd;
    leaves_.enter({std::min(demand, leaf.delay_end), static_cast<std::uint8_t>(kind), leaf.number});
  }

  std::uint64_t catch_up_all() {
    std::uint64_t handled = 0;
    if (std::exchange(caught_up_to_, now_) == now_) return handled;
    for (std::size_t i = supplier_count_; i < points_.size(); ++i)
      handled += catch_up(points_[i], now_);
    return handled;
  }

  const NetworkModel& network_;
  Index supplier_count_;
  // Suppliers are few and busy, so they are ranked apart from the leaves.
  Tournament suppliers_;
  Tournament leaves_;
  std::vector<TreePoint> points_;
  double now_ = 0;
  double caught_up_to_ = 0;
  std::uint64_t uncounted_ = 0;  // events handled for the sake of the totals
  bool has_started_ = false;
};

}  // namespace

Kernel tree_kernel() {
  return {"tree",
          {},
          {Feature::kNetwork, Feature::kCopies, Feature::kPoissonDemand, Feature::kRenewalDemand,
           Feature::kOrderDelay, Feature::kInitialStock, Feature::kResolution},
          paths_of<TreePath>};
}

}  // namespace stockproof::detail
