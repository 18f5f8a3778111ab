#pragma once

#include <algorithm>
#include <cstddef>

#include "network_model.hpp"

namespace stockproof::detail {

/// Which period of the timetable a path is in.
class PeriodClock {
 public:
  explicit PeriodClock(const NetworkModel& network)
      : timetable_(network.timetable.value_or(Timetable{kNever})),
        is_exact_(std::ranges::any_of(
            network.nodes, [](const NodeModel& node) { return node.timing.in_periods; })),
        end_(network.timetable ? early(timetable_.step) : kNever) {}

  [[nodiscard]] std::size_t period() const { return period_; }
  [[nodiscard]] double start() const { return timetable_.step * passed_; }
  [[nodiscard]] double end() const { return end_; }

  void turn() {
    period_ = period_ + 1 == timetable_.count ? 0 : period_ + 1;
    end_ = early(timetable_.step * (++passed_ + 1));
  }

  /// The time before which events are handled, on the way to this one.
  [[nodiscard]] double limit_for(double until) const {
    return timetable_.horizon == until ? early(early(until)) : until;
  }

 private:
  // Rounding can leave an event that is due at the end of a period just before it, as three reviews
  // of 0.7 are before 2.1. Periods and horizons end a little early, so that it falls in the next.
  [[nodiscard]] double early(double time) const {
    return is_exact_ ? time : time - std::min(1e-11 * time, 1e-7 * timetable_.step);
  }

  Timetable timetable_;
  bool is_exact_;
  double end_;
  std::size_t period_ = 0;
  double passed_ = 0;
};

}  // namespace stockproof::detail
