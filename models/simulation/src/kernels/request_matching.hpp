#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <span>
#include <utility>

#include "kernels/tree_point.hpp"
#include "kernels/unit_matching.hpp"

namespace stockproof::detail {

/// Serves a window's requests at one point, first come, first served. Each takes the next units to
/// arrive, which leave when both are there, so no branch asks which came first.
class RequestMatching {
 public:
  /// `points` are those of the whole tree.
  RequestMatching(TreePoint& point, std::span<TreePoint> points, TimeWindow window)
      : point_(point), points_(points), window_(window), lot_{window.start, point.net_stock} {}

  /// Returns the number of deliveries.
  std::uint64_t serve_all() {
    clear_backorders();
    for (const Request& request : point_.requests)
      request.buyer == BackorderQueue::kCustomers ? serve_demand(request) : serve_order(request);
    point_.requests.clear();
    while (has_delivery()) add_delivery(kNever);
    on_hand_area_ += static_cast<double>(lot_.units) * (window_.end - lot_.time);
    point_.net_stock = lot_.units - point_.backlog.units();
    Tally& tally = point_.tally;
    tally.on_hand_area += on_hand_area_;
    tally.backlog_area += owed_area_;
    tally.owed_area += owed_area_;
    tally.requested += static_cast<double>(requested_);
    tally.short_requests += static_cast<double>(short_requests_);
    tally.cycles += static_cast<double>(cycles_);
    tally.short_cycles += static_cast<double>(short_cycles_);
    return deliveries_;
  }

 private:
  [[nodiscard]] bool has_delivery() const {
    return !point_.pipeline.empty() && point_.pipeline.front().time < window_.end;
  }

  // `wanted_at` is the time of the first request that is still to be served.
  void add_delivery(double wanted_at) {
    const Shipment delivery = point_.pipeline.front();
    point_.pipeline.pop_front();
    on_hand_area_ += static_cast<double>(lot_.units) * (delivery.time - lot_.time);
    lot_ = {delivery.time, lot_.units + delivery.units};
    ++deliveries_;
    const bool is_new = delivery.time > std::exchange(delivered_at_, delivery.time);
    cycles_ += static_cast<Quantity>(is_new);
    short_cycles_ +=
        static_cast<Quantity>(is_new) & static_cast<Quantity>(wanted_at < delivery.time);
  }

  // Those left from earlier windows.
  void clear_backorders() {
    lot_.units = std::max<Quantity>(lot_.units, 0);
    while (point_.backlog.units() > 0 && has_delivery()) {
      add_delivery(-kNever);
      const Quantity cleared = std::min(lot_.units, point_.backlog.units());
      lot_.units -= cleared;
      point_.backlog.change(-cleared, lot_.time);
      point_.backorders.allocate(cleared, lot_.time, [this](Index buyer, Quantity part) {
        points_[buyer].waiting.change(-part, lot_.time);
        points_[buyer].ship(part, lot_.time);
      });
    }
  }

  void serve_demand(const Request& request) {
    Tally& tally = point_.tally;
    tally.demanded += static_cast<double>(request.units);
    const Quantity lacking = match(request, [&](Quantity part, double wait) {
      tally.backlog_area += static_cast<double>(part) * wait;
      tally.short_units += static_cast<double>(wait > 0 ? part : 0);
    });
    tally.short_units += static_cast<double>(lacking);
  }

  void serve_order(const Request& request) {
    TreePoint& buyer = points_[request.buyer];
    requested_ += request.units;
    const Quantity lacking = match(request, [&](Quantity part, double wait) {
      owed_area_ += static_cast<double>(part) * wait;
      buyer.waited += static_cast<double>(part) * wait;
      short_requests_ += part * static_cast<Quantity>(wait > 0);
      buyer.ship(part, std::max(request.time, lot_.time));
    });
    if (lacking == 0) return;
    short_requests_ += lacking;
    buyer.waiting.change(lacking, request.time);
  }

  // Calls `send(units, wait)` for each part that leaves in the window, and returns the units left.
  template <class Send>
  Quantity match(const Request& request, Send send) {
    Quantity lacking = request.units;
    while (lacking > 0) {
      if (lot_.units == 0) {
        if (!has_delivery()) break;
        add_delivery(request.time);
      }
      // All that is on hand leaves as one shipment.
      while (lot_.units < lacking && has_delivery() && point_.pipeline.front().time <= request.time)
        add_delivery(request.time);
      const Quantity part = std::min(lacking, lot_.units);
      const double lateness = lot_.time - request.time;
      const double wait = (lateness + std::abs(lateness)) / 2;  // GCC would branch on a maximum
      on_hand_area_ += static_cast<double>(part) * (wait - lateness);
      lot_.units -= part;
      lacking -= part;
      send(part, wait);
    }
    if (lacking == 0) return 0;
    point_.backlog.change(lacking, request.time);
    point_.backorders.add(request.buyer, lacking, request.time);
    return lacking;
  }

  TreePoint& point_;
  std::span<TreePoint> points_;
  TimeWindow window_;
  Shipment lot_;  // the units that go next, and the time up to which they are tallied
  double on_hand_area_ = 0;
  double owed_area_ = 0;
  Quantity requested_ = 0;
  Quantity short_requests_ = 0;
  std::uint64_t deliveries_ = 0;
  double delivered_at_ = -1;
  Quantity cycles_ = 0;
  Quantity short_cycles_ = 0;
};

}  // namespace stockproof::detail
