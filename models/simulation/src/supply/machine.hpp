#pragma once

#include <utility>

#include "network_model.hpp"
#include "random/draws.hpp"
#include "world/calendar.hpp"

namespace stockproof::detail {

/// It sets up, and then makes one unit at a time until it is stopped. An outage suspends the job in
/// hand.
class Machine {
 public:
  Machine(const NodeModel& model, const Streams& streams, Calendar& calendar, Index point)
      : calendar_(&calendar),
        timing_(model.timing),
        production_times_(model.production_time, streams, Purpose::kProductionTimes),
        setup_times_(model.setup_time, streams, Purpose::kSetupTimes),
        job_(calendar, {EventKind::kProduction, point}) {}

  [[nodiscard]] bool is_running() const { return is_running_; }
  Draws& production_times() { return production_times_; }

  void start() {
    is_running_ = true;
    const double setup = setup_times_.next();
    is_setting_up_ = setup > 0;
    work_for(is_setting_up_ ? setup : production_times_.next());
  }

  /// At its production event. Returns whether the job was a unit, and not the set-up. It must then
  /// be told to make another, or to stop.
  bool finish_job() {
    job_.mark_done();
    return !std::exchange(is_setting_up_, false);
  }

  void make_unit() { work_for(production_times_.next()); }
  void stop() { is_running_ = false; }

  void set_down(bool down) {
    is_down_ = down;
    if (is_running_) work_for(down ? job_end_ - calendar_->now() : work_left_);
  }

 private:
  void work_for(double time) {
    work_left_ = time;
    job_end_ = calendar_->now() + time;
    job_.set(is_down_ ? kNever : timing_.end_of_wait(calendar_->now(), time));
  }

  const Calendar* calendar_;
  Timing timing_;
  Draws production_times_;
  Draws setup_times_;
  Timer job_;
  bool is_running_ = false;
  bool is_setting_up_ = false;
  bool is_down_ = false;
  double job_end_ = 0;    // while up
  double work_left_ = 0;  // while down
};

}  // namespace stockproof::detail
