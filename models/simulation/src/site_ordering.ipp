#pragma once

#include <cmath>
#include <limits>
#include <utility>

#include "site.hpp"

namespace stockproof::detail {

double Site::after(double now, double delay) const {
  return std::max(now, (now + delay) * earliness_);
}

void Site::arm() {
  playbook_ = &blueprint_->playbooks[state_];
  const bool watching = left_to_make_ == 0 && !has_reviews_;
  trigger_ = watching ? playbook_->trigger : std::numeric_limits<Quantity>::min();
}

void Site::change_state(std::size_t state) {
  state_ = state;
  record("state", static_cast<Quantity>(state));
  arm();
  // A running machine looks again after the unit in hand.
  if (left_to_make_ > 0 && playbook_->stop_level) left_to_make_ = 1;
}

template <Parts kMay>
void Site::review_on_schedule() {
  ++tally_.reviews;
  agenda_.timer = ++reviews_ * *blueprint_->review_period;
  if (kMay.the_rest && !profile_.empty()) update_profile();
  record<kMay>("review", 0);
  if ((!kMay.machine || left_to_make_ == 0) && position_ <= playbook_->trigger) review<kMay>(false);
}

void Site::update_profile() {
  const std::span<Quantity> ages(profile_.data(), blueprint_->profile_ages);
  if (now_ > 0) {  // what was due in one period has come
    std::shift_left(profile_.begin() + std::ssize(ages), profile_.end(), 1);
    profile_.back() = 0;
  }
  std::ranges::fill(ages, 0);
  if (shelf_ && stock_.on_hand() > 0) {
    shelf_->issue(sold_since_shelved());
    shelf_->count_by_life(ages, now_);
  } else {
    ages[0] = stock_.net();
  }
}

Playbook::Play Site::ask_rule(bool waited) const {
  return Playbook::play_of(
      rule_->decide({position_, state_, waited, profile_, stock_.net(), now_}));
}

Playbook::Play Site::decide(bool waited) const {
  const std::size_t depth =
      static_cast<std::size_t>(playbook_->trigger) - static_cast<std::size_t>(position_);
  return depth < Playbook::kDepth ? playbook_->plays[depth][waited ? 1 : 0] : ask_rule(waited);
}

template <Parts kMay>
void Site::review(bool ends_wait) {
  const bool waiting = !kMay.at_review && !(kMay.reviews && has_reviews_) && agenda_.timer < kNever;
  if (waiting && !ends_wait) return;
  if (waiting) agenda_.timer = kNever;
  const Playbook::Play play = decide(waiting);
  if (play.quantity > 0) {
    ++tally_.orders;
    if (kMay.machine && has_machine_) return start_machine(play.quantity);
    const bool capped = kMay.cap && play.quantity > blueprint_->max_order;
    place_order<kMay>(capped ? blueprint_->max_order : play.quantity);
    if (capped) {  // the position has changed, so look again
      if (position_ <= trigger_) agenda_.enqueue(now_, EventKind::kLook);
      return;
    }
  }
  if (!kMay.at_review && play.wait < kNever) agenda_.timer = after(now_, play.wait);
}

void Site::look(bool ends_wait) {
  if (position_ <= trigger_) review(ends_wait);
}

template <Parts kMay>
void Site::place_order(Quantity quantity) {
  tally_.units_ordered += static_cast<double>(quantity);
  position_ += quantity;
  record<kMay>("order", quantity);
  if (kMay.supplier && blueprint_->can_wait) waiting_.change(quantity, now_, tally_.waiting_area);
  if (!kMay.supplier || supplier_ == nullptr) {
    dispatch<kMay>(quantity, now_);
  } else if (is_only_linked_ && supplier_->is_only_linked_) {
    if (kMay == kPlainLeaf) return supplier_->take_order<kPlainSupplier>(*this, quantity);
    supplier_->take_order_by_call<kPlainSupplier>(*this, quantity);
  } else {
    supplier_->take_order_by_call<kAllParts>(*this, quantity);
  }
  if (!kMay.the_rest || profile_.empty()) return;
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

template <Parts kMay>
void Site::finish_work() {
  if (std::exchange(setting_up_, false)) {
    record<kMay>("setup_done", 0);
  } else {
    ++position_;
    ++tally_.units_ordered;
    receive<kMay>(1, "produced");
    // Stock rises by one unit at a time, so the rule has nothing to say until this many are made.
    if (--left_to_make_ == 0) return finish_batch();
  }
  work<kMay>(supply_times_.next());
}

void Site::finish_batch() {
  if (const std::optional<Quantity> level = playbook_->stop_level) {
    left_to_make_ = std::max<Quantity>(0, *level - position_);
  } else if (!has_reviews_ && position_ <= playbook_->trigger) {
    left_to_make_ = decide(false).quantity;
  }
  if (left_to_make_ > 0) return work(supply_times_.next());
  agenda_.supply = kNever;
  arm();
  record("machine_stop", 0);
  look(false);
}

}  // namespace stockproof::detail
