#include <cmath>
#include <limits>
#include <utility>

#include "site.hpp"

namespace stockproof::detail {

engine::EventId Site::schedule(double delay, EventKind kind, Quantity quantity) const {
  const double now = port_.now();
  return port_.schedule_at(std::max(now, (now + delay) * (1 - blueprint_->tie_slack)), kind,
                           quantity);
}

void Site::arm() {
  const bool watching = left_to_make_ == 0 && !blueprint_->review_period;
  trigger_ = watching ? rule_->trigger(state_) : std::numeric_limits<Quantity>::min();
}

void Site::change_state(std::size_t state) {
  state_ = state;
  record("state", static_cast<Quantity>(state));
  arm();
  // A running machine looks again after the unit in hand.
  if (left_to_make_ > 0 && rule_->stop_level(state)) left_to_make_ = 1;
}

void Site::review_on_schedule(Quantity number) {
  ++tally_.reviews;
  port_.schedule_at(static_cast<double>(number + 1) * *blueprint_->review_period,
                    EventKind::kReview, number + 1, blueprint_->height);
  if (!profile_.empty()) update_profile();
  record("review", 0);
  if (left_to_make_ == 0 && position_ <= rule_->trigger(state_)) review(false);
}

void Site::update_profile() {
  const std::span<Quantity> ages(profile_.data(), blueprint_->profile_ages);
  if (port_.now() > 0) {  // what was due in one period has come
    std::shift_left(profile_.begin() + std::ssize(ages), profile_.end(), 1);
    profile_.back() = 0;
  }
  std::ranges::fill(ages, 0);
  if (shelf_ && stock_.on_hand() > 0) {
    shelf_->count_by_life(ages, port_.now());
  } else {
    ages[0] = stock_.net();
  }
}

Decision Site::decide(bool waited) const {
  return rule_->decide({position_, state_, waited, profile_, stock_.net(), port_.now()});
}

void Site::review(bool ends_wait) {
  const bool waiting = wait_.has_value();
  if (waiting && !ends_wait) return;
  if (waiting) port_.calendar.cancel(*std::exchange(wait_, std::nullopt));
  const Decision decision = decide(waiting);
  if (decision.quantity > 0) {
    ++tally_.orders;
    if (blueprint_->has_machine) {
      start_machine(decision.quantity);
      return;
    }
    place_order(std::min(decision.quantity, blueprint_->max_order));
    if (decision.quantity > blueprint_->max_order) {  // the position has changed, so look again
      if (position_ <= trigger_) port_.schedule_at(port_.now(), EventKind::kLook);
      return;
    }
  }
  if (decision.wait) wait_ = schedule(*decision.wait, EventKind::kWaitOver);
}

void Site::place_order(Quantity quantity) {
  tally_.units_ordered += static_cast<double>(quantity);
  position_ += quantity;
  record("order", quantity);
  if (blueprint_->can_wait) waiting_.change(quantity, port_.now(), tally_.waiting_area);
  if (supplier_ != nullptr) {
    supplier_->take_order(*this, quantity);
  } else {
    dispatch(quantity);
  }
  if (const double periods = std::ceil(blueprint_->lead_time.constant);
      !profile_.empty() && periods > 0) {
    profile_[blueprint_->profile_ages + static_cast<std::size_t>(periods) - 1] += quantity;
  }
}

void Site::start_machine(Quantity quantity) {
  left_to_make_ = quantity;
  arm();
  record("machine_start", 0);
  if (const double setup = setup_times_.next(); setup > 0) {
    work(setup, EventKind::kSetupDone);
  } else {
    work(production_times_.next(), EventKind::kUnitMade);
  }
}

void Site::finish_unit() {
  ++position_;
  ++tally_.units_ordered;
  receive(1, "produced");
  // Stock rises by one unit at a time, so the rule has nothing to say until this many are made.
  if (--left_to_make_ == 0) {
    if (const std::optional<Quantity> level = rule_->stop_level(state_)) {
      left_to_make_ = std::max<Quantity>(0, *level - position_);
    } else if (!blueprint_->review_period && position_ <= rule_->trigger(state_)) {
      left_to_make_ = decide(false).quantity;
    }
  }
  if (left_to_make_ > 0) {
    work(production_times_.next(), EventKind::kUnitMade);
    return;
  }
  arm();
  record("machine_stop", 0);
  look(false);
}

}  // namespace stockproof::detail
