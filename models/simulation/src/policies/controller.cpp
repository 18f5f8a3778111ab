#include "policies/controller.hpp"

namespace stockproof::detail {

Controller::Controller(const NodeModel& model, Calendar& calendar, Index point, std::size_t state)
    : model_(&model),
      calendar_(&calendar),
      point_(point),
      own_rule_(model.rule->copy_for_path()),
      rule_(own_rule_ ? own_rule_.get() : model.rule.get()),
      delay_(calendar, {EventKind::kDelayEnd, point}) {
  change_state(state);
  if (model.features.has(Feature::kPolicyOfAges))
    profile_ = std::make_unique<AgeProfile>(*model.node);
  if (model.features.has(Feature::kProjection)) outlook_ = std::make_unique<Outlook>(model);
  calendar.schedule(
      0, {model.review_period ? EventKind::kPeriodicReview : EventKind::kContinuousReview, point});
}

void Controller::change_state(std::size_t state) {
  state_ = state;
  reorder_point_ = rule_->reorder_point(state);
  produce_up_to_ = rule_->produce_up_to(state);
}

Quantity Controller::review_after_delay(const Stock& stock) {
  delay_.mark_done();
  return decide(stock, true);
}

void Controller::schedule_next_review() {
  // A product, unlike a running sum, does not drift from the grid.
  calendar_->schedule(++reviews_ * model_->review_period.value(),
                      {EventKind::kPeriodicReview, point_});
}

Quantity Controller::review_periodically(const Stock& stock, bool may_order) {
  schedule_next_review();
  if (profile_) profile_->update(calendar_->now(), stock.net(), stock.shelf());
  return may_order && stock.position() <= reorder_point_ ? decide(stock, false) : 0;
}

Quantity Controller::decide(const Stock& stock, bool delayed) {
  Decision decision = ask_rule(stock, delayed);
  if (decision.quantity > model_->sizes.largest) {
    decision = {model_->sizes.largest};
    if (!model_->review_period && stock.position() + decision.quantity <= reorder_point_)
      calendar_->schedule(calendar_->now(), {EventKind::kContinuousReview, point_});
  }
  if (model_->features.has(Feature::kMachine) && decision.quantity > 0) {
    left_to_make_ = produce_up_to_ ? model_->sizes.smallest : decision.quantity;
    decision.delay.reset();  // the machine's stop is the next review
  }
  delay_.set(decision.delay ? model_->timing.end_of_wait(calendar_->now(), *decision.delay)
                            : kNever);
  if (profile_) profile_->add_order(decision.quantity);
  if (outlook_) outlook_->add_order(decision.quantity, calendar_->now());
  return decision.quantity;
}

bool Controller::keeps_producing(const Stock& stock) {
  if (--left_to_make_ > 0) return true;
  if (produce_up_to_) {
    if (stock.position() < *produce_up_to_) left_to_make_ = model_->sizes.multiple;
  } else if (!model_->review_period && stock.position() <= reorder_point_) {
    left_to_make_ = ask_rule(stock, false).quantity;
  }
  return left_to_make_ > 0;
}

Decision Controller::ask_rule(const Stock& stock, bool delayed) const {
  if (outlook_)
    return rule_->decide(
        outlook_->observe(stock.position(), stock.net(), stock.shelf(), calendar_->now()));
  return rule_->decide({stock.position(), state_, delayed,
                        profile_ ? profile_->entries() : std::span<const Quantity>(), stock.net(),
                        calendar_->now()});
}

}  // namespace stockproof::detail
