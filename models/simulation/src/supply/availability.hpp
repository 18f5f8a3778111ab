#pragma once

#include "network_model.hpp"
#include "random/draws.hpp"
#include "world/calendar.hpp"

namespace stockproof::detail {

/// Whether a stock point's supply is up. Its own outages and a shock can each take it down.
class Availability {
 public:
  Availability(const NodeModel& model, const Streams& streams, Calendar& calendar, Index point)
      : calendar_(&calendar),
        change_{EventKind::kOutage, point},
        uptimes_(model.uptime, streams, Purpose::kUptimes),
        downtimes_(model.downtime, streams, Purpose::kDowntimes) {
    if (model.features.has(Feature::kOutages)) calendar.schedule(uptimes_.next(), change_);
  }

  [[nodiscard]] bool is_down() const { return is_in_outage_ || is_shocked_; }

  /// At its outage event. This and the next return whether `is_down` has changed.
  bool toggle_outage() {
    is_in_outage_ = !is_in_outage_;
    calendar_->schedule(calendar_->now() + (is_in_outage_ ? downtimes_ : uptimes_).next(), change_);
    return !is_shocked_;
  }

  bool toggle_shock() {
    is_shocked_ = !is_shocked_;
    return !is_in_outage_;
  }

  [[nodiscard]] bool is_shocked() const { return is_shocked_; }

 private:
  Calendar* calendar_;
  Event change_;
  Draws uptimes_;
  Draws downtimes_;
  bool is_in_outage_ = false;
  bool is_shocked_ = false;
};

}  // namespace stockproof::detail
