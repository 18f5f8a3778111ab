#include "policies/controller.hpp"

#include "policies/sized_rule.hpp"

namespace stockproof::detail {

Controller::Controller(const NodeModel& model, Calendar& calendar, Index point, std::size_t state)
    : model_(&model),
      calendar_(&calendar),
      point_(point),
      own_rule_(model.rule->copy_for_path()),
      rule_(own_rule_ ? own_rule_.get() : model.rule.get()),
      sizes_(&model.sizes),
      delay_(calendar, {EventKind::kDelayEnd, point}) {
  if (!model.policies.empty()) adopt(model.policies.by_period.front());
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

void Controller::adopt(const PeriodPolicy& policy) {
  if (policy.rule) rule_ = policy.rule.get();
  sizes_ = &policy.sizes;
}

// A continuous review sees a new policy at once, as it would a new state of demand.
void Controller::start_period(double time) {
  if (model_->policies.empty() || &model_->policies.at(time).sizes == sizes_) return;
  const Quantity before = reorder_point_;
  adopt(model_->policies.at(time));
  change_state(state_);
  if (model_->review_period) return;
  if (reorder_point_ != before) delay_.set(kNever);
  calendar_->schedule(calendar_->now(), {EventKind::kContinuousReview, point_});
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
  if (decision.quantity > sizes_->largest) {
    decision = {sizes_->largest};
    if (!model_->review_period && decision.quantity > 0 &&
        stock.position() + decision.quantity <= reorder_point_)
      calendar_->schedule(calendar_->now(), {EventKind::kContinuousReview, point_});
  }
  if (model_->features.has(Feature::kMachine) && decision.quantity > 0) {
    left_to_make_ = produce_up_to_ ? sizes_->smallest : decision.quantity;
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
    if (stock.position() < *produce_up_to_) left_to_make_ = sizes_->multiple;
  } else if (!model_->review_period && stock.position() <= reorder_point_) {
    left_to_make_ = ask_rule(stock, false).quantity;
  }
  return left_to_make_ > 0;
}

Decision Controller::ask_rule(const Stock& stock, bool delayed) const {
  const Decision decision = rule_->decide(
      outlook_ ? outlook_->observe(stock.position(), stock.net(), stock.shelf(), calendar_->now())
               : Observation{stock.position(), state_, delayed,
                             profile_ ? profile_->entries() : std::span<const Quantity>(),
                             stock.net(), calendar_->now()});
  return model_->policies.empty() ? decision : raised(decision, *sizes_);
}

}  // namespace stockproof::detail
