#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "metrics/level.hpp"
#include "network_model.hpp"
#include "random/draws.hpp"
#include "world/calendar.hpp"

namespace stockproof::detail {

/// The way to a stock point from its supplier, or from a source that is never short. Each shipment
/// takes a lead time of its own.
class Link {
 public:
  Link(const NodeModel& model, const Streams& streams, Calendar& calendar,
       std::optional<Index> from, Index to, Index number)
      : calendar_(&calendar),
        from_(from),
        to_(to),
        number_(number),
        timing_(model.timing),
        lead_times_(model.lead_time, streams, Purpose::kLeadTimes),
        due_(model.field_widths.waits ? *model.field_widths.waits + 1 : 0) {}

  [[nodiscard]] std::optional<Index> from() const { return from_; }
  [[nodiscard]] Index to() const { return to_; }
  /// Ordered, and not yet sent.
  [[nodiscard]] Quantity waiting() const { return waiting_.units(); }
  /// The shipments among those that only an outage holds up.
  [[nodiscard]] const std::vector<Quantity>& held() const { return held_; }
  [[nodiscard]] Quantity in_transit() const { return in_transit_; }
  Draws& lead_times() { return lead_times_; }

  void take_order(Quantity units) { waiting_.change(units, calendar_->now()); }

  /// Returns false if an outage holds the shipment up.
  bool ship(Quantity units) {
    if (is_down_) {
      held_.push_back(units);
      return false;
    }
    waiting_.change(-units, calendar_->now());
    put_in_transit(units, timing_.end_of_lead_time(calendar_->now(), lead_times_.next()));
    return true;
  }

  void put_in_transit(Quantity units, double due) {
    in_transit_ += units;
    if (!due_.empty()) due_[slot_of(due)] += units;
    calendar_->schedule(due, {EventKind::kDelivery, number_, units});
  }

  void deliver(Quantity units) {
    in_transit_ -= units;
    if (!due_.empty()) due_[slot_of(calendar_->now())] -= units;
  }

  /// Only for a policy that sees its pipeline.
  [[nodiscard]] Quantity due_at(double period) const { return due_[slot_of(period)]; }

  /// Returns the shipments that can now be sent.
  std::vector<Quantity> set_down(bool down) {
    is_down_ = down;
    return std::exchange(held_, {});
  }

  double take_waiting_area() { return waiting_.take_area(calendar_->now()); }

 private:
  [[nodiscard]] std::size_t slot_of(double period) const {
    return static_cast<std::size_t>(period) % due_.size();
  }

  Calendar* calendar_;
  std::optional<Index> from_;
  Index to_;
  Index number_;
  bool is_down_ = false;
  Timing timing_;
  Draws lead_times_;
  Level waiting_;
  Quantity in_transit_ = 0;
  std::vector<Quantity> held_;
  std::vector<Quantity> due_;  // by period, round and round
};

}  // namespace stockproof::detail
