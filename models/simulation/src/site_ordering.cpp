#include <cmath>
#include <limits>
#include <utility>

#include "site.hpp"

namespace stockproof::detail {

double Site::after(double now, double delay) const {
  return std::max(now, (now + delay) * (1 - blueprint_->tie_slack));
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

void Site::review_on_schedule() {
  ++tally_.reviews;
  agenda_.timer = ++reviews_ * *blueprint_->review_period;
  if (!profile_.empty()) update_profile();
  record("review", 0);
  if (left_to_make_ == 0 && position_ <= rule_->trigger(state_)) review(false);
}

void Site::update_profile() {
  const std::span<Quantity> ages(profile_.data(), blueprint_->profile_ages);
  if (now_ > 0) {  // what was due in one period has come
    std::shift_left(profile_.begin() + std::ssize(ages), profile_.end(), 1);
    profile_.back() = 0;
  }
  std::ranges::fill(ages, 0);
  if (shelf_ && stock_.on_hand() > 0) {
    updated_shelf().count_by_life(ages, now_);
  } else {
    ages[0] = stock_.net();
  }
}

Decision Site::decide(bool waited) const {
  return rule_->decide({position_, state_, waited, profile_, stock_.net(), now_});
}

[[gnu::flatten]] void Site::review(bool ends_wait) {
  const bool waiting = !blueprint_->review_period && agenda_.timer != kNever;
  if (waiting && !ends_wait) return;
  if (waiting) agenda_.timer = kNever;
  const Decision decision = decide(waiting);
  if (decision.quantity > 0) {
    ++tally_.orders;
    if (blueprint_->has_machine) {
      start_machine(decision.quantity);
      return;
    }
    place_order(std::min(decision.quantity, blueprint_->max_order));
    if (decision.quantity > blueprint_->max_order) {  // the position has changed, so look again
      if (position_ <= trigger_) agenda_.enqueue(now_, EventKind::kLook);
      return;
    }
  }
  if (decision.wait) agenda_.timer = after(now_, *decision.wait);
}

void Site::place_order(Quantity quantity) {
  tally_.units_ordered += static_cast<double>(quantity);
  position_ += quantity;
  record("order", quantity);
  if (blueprint_->can_wait) waiting_.change(quantity, now_, tally_.waiting_area);
  if (supplier_ != nullptr) {
    supplier_->take_order(*this, quantity);
  } else {
    dispatch(quantity, now_);
  }
  if (profile_.empty()) return;
  if (const double periods = std::ceil(blueprint_->lead_time.constant); periods > 0)
    profile_[blueprint_->profile_ages + static_cast<std::size_t>(periods) - 1] += quantity;
}

void Site::start_machine(Quantity quantity) {
  left_to_make_ = quantity;
  arm();
  record("machine_start", 0);
  const double setup = setup_times_.next();
  setting_up_ = setup > 0;
  work(setting_up_ ? setup : supply_times_.next());
}

void Site::finish_work() {
  if (std::exchange(setting_up_, false)) {
    record("setup_done", 0);
  } else {
    ++position_;
    ++tally_.units_ordered;
    receive(1, "produced");
    // Stock rises by one unit at a time, so the rule has nothing to say until this many are made.
    if (--left_to_make_ == 0) return finish_batch();
  }
  work(supply_times_.next());
}

void Site::finish_batch() {
  if (const std::optional<Quantity> level = rule_->stop_level(state_)) {
    left_to_make_ = std::max<Quantity>(0, *level - position_);
  } else if (!blueprint_->review_period && position_ <= rule_->trigger(state_)) {
    left_to_make_ = decide(false).quantity;
  }
  if (left_to_make_ > 0) return work(supply_times_.next());
  agenda_.supply = kNever;
  arm();
  record("machine_stop", 0);
  look(false);
}

}  // namespace stockproof::detail
