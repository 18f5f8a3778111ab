#include "site.hpp"

#include <limits>
#include <utility>

namespace stockproof::detail {

Site::Site(const Blueprint& blueprint, const SiteStreams& streams, std::uint32_t index,
           std::int64_t copy, World& world)
    : stock_(blueprint.initial_stock),
      position_(blueprint.initial_stock),
      index_(index),
      lost_sales_(blueprint.node->shortage == Shortage::kLost),
      instant_supply_(blueprint.instant_supply),
      has_states_(blueprint.has_states),
      customers_(blueprint, streams),
      state_(customers_.first_state()),
      blueprint_(&blueprint),
      lead_times_(blueprint.lead_time, streams, Purpose::kLeadTimes),
      production_times_(blueprint.production_time, streams, Purpose::kProductionTimes),
      setup_times_(blueprint.setup_time, streams, Purpose::kSetupTimes),
      copy_(copy) {
  trigger_ = blueprint.rule->trigger(state_);
  double due = 0;
  for (const Quantity quantity : blueprint.node->initial.pipeline) {
    ++due;
    position_ += quantity;
    if (quantity > 0) schedule(world, due, EventKind::kDelivery, quantity);
  }
  record(world, "start", 0);
  if (has_states_) record(world, "state", static_cast<Quantity>(state_));
  schedule(world, 0, EventKind::kReview);
  schedule_at(world, customers_.next_gap(), EventKind::kDemand);
}

Tally Site::take_tally(double now) {
  stock_.change(0, now, tally_);
  return std::exchange(tally_, {});
}

void Site::handle_other(const Event& event, World& world) {
  switch (event.kind) {
    case EventKind::kDelivery:
      stock_.change(event.quantity, world.calendar.now(), tally_);
      record(world, "delivery", event.quantity);
      break;
    case EventKind::kSetupDone:
      record(world, "setup_done", 0);
      schedule(world, production_times_.next(), EventKind::kUnitMade);
      break;
    case EventKind::kUnitMade: finish_unit(world); break;
    case EventKind::kSettle: settle(world); break;
    case EventKind::kWaitOver: review(world, true); break;
    case EventKind::kReview: look(world); break;
    case EventKind::kDemand: break;
  }
}

void Site::await_supply(Quantity lacking, World& world) {
  if (lacking > 0 && unsettled_ == 0) schedule(world, 0, EventKind::kSettle);
  unsettled_ += lacking;
}

void Site::settle(World& world) {
  const Quantity lacking = std::exchange(unsettled_, 0);
  if (!lost_sales_) {
    // First come, first served: these demands are at the back of whatever backlog is left.
    fall_short(std::min(lacking, stock_.backlog()), world);
    return;
  }
  const Quantity served = std::min(lacking, stock_.on_hand());
  if (served == 0) {
    fall_short(lacking, world);
    return;
  }
  withdraw(served, world);
  record(world, "served", served);
  await_supply(lacking - served, world);
  if (position_ <= trigger_) review(world, true);
}

void Site::change_state(std::size_t state, const World& world) {
  state_ = state;
  record(world, "state", static_cast<Quantity>(state));
  if (left_to_make_ == 0) {
    trigger_ = blueprint_->rule->trigger(state);
  } else if (blueprint_->rule->stop_level(state)) {
    left_to_make_ = 1;  // look again after the unit in hand
  }
}

void Site::review(World& world, bool ends_wait) {
  const bool waiting = wait_.has_value();
  if (waiting && !ends_wait) return;
  if (waiting) world.calendar.cancel(*std::exchange(wait_, std::nullopt));
  const Decision decision = blueprint_->rule->decide({position_, state_, waiting});
  if (decision.quantity > 0) {
    ++tally_.orders;
    if (blueprint_->has_machine) {
      start_machine(decision.quantity, world);
      return;
    }
    place_order(decision.quantity, world);
  }
  if (decision.wait) wait_ = schedule(world, *decision.wait, EventKind::kWaitOver);
}

void Site::place_order(Quantity quantity, World& world) {
  tally_.units_ordered += static_cast<double>(quantity);
  position_ += quantity;
  record(world, "order", quantity);
  schedule(world, lead_times_.next(), EventKind::kDelivery, quantity);
}

void Site::start_machine(Quantity quantity, World& world) {
  trigger_ = std::numeric_limits<Quantity>::min();
  left_to_make_ = quantity;
  record(world, "machine_start", 0);
  if (const double setup = setup_times_.next(); setup > 0) {
    schedule(world, setup, EventKind::kSetupDone);
  } else {
    schedule(world, production_times_.next(), EventKind::kUnitMade);
  }
}

void Site::finish_unit(World& world) {
  stock_.change(1, world.calendar.now(), tally_);
  ++position_;
  ++tally_.units_ordered;
  record(world, "produced", 1);
  const OrderRule& rule = *blueprint_->rule;
  // Stock rises by one unit at a time, so the rule has nothing to say until this many are made.
  if (--left_to_make_ == 0) {
    if (const std::optional<Quantity> level = rule.stop_level(state_)) {
      left_to_make_ = std::max<Quantity>(0, *level - position_);
    } else if (position_ <= rule.trigger(state_)) {
      left_to_make_ = rule.decide({position_, state_}).quantity;
    }
  }
  if (left_to_make_ > 0) {
    schedule(world, production_times_.next(), EventKind::kUnitMade);
    return;
  }
  trigger_ = rule.trigger(state_);
  record(world, "machine_stop", 0);
  look(world);
}

void Site::write_row(const World& world, std::string_view event, Quantity quantity) const {
  (*world.trace)({world.calendar.now(), blueprint_->node->id, copy_, event, quantity,
                  stock_.on_hand(), stock_.backlog(), position_ - stock_.net()});
}

}  // namespace stockproof::detail
