#include "site.hpp"

#include <limits>
#include <utility>

namespace stockproof::detail {

Site::Site(const Blueprint& blueprint, const SiteStreams& streams, std::uint32_t index,
           std::int64_t copy, World& world)
    : stock_(blueprint.initial_stock),
      position_(blueprint.initial_stock),
      trigger_(blueprint.rule->trigger()),
      index_(index),
      lost_sales_(blueprint.node->shortage == Shortage::kLost),
      instant_supply_(blueprint.instant_supply),
      customers_(blueprint, streams),
      blueprint_(&blueprint),
      lead_times_(blueprint.lead_time, streams, Purpose::kLeadTimes),
      production_times_(blueprint.production_time, streams, Purpose::kProductionTimes),
      setup_times_(blueprint.setup_time, streams, Purpose::kSetupTimes),
      copy_(copy) {
  double due = 0;
  for (const Quantity quantity : blueprint.node->initial.pipeline) {
    ++due;
    position_ += quantity;
    if (quantity > 0) schedule(world, due, EventKind::kDelivery, quantity);
  }
  record(world, "start", 0);
  schedule(world, 0, EventKind::kReview);
  schedule(world, customers_.next_gap(), EventKind::kDemand);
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
    case EventKind::kSettle: settle(event.quantity, world); break;
    case EventKind::kReview:
      if (position_ <= trigger_) review(world);
      break;
    case EventKind::kDemand: break;
  }
}

void Site::await_supply(Quantity lacking, World& world) {
  if (lacking > 0) schedule(world, 0, EventKind::kSettle, lacking);
}

void Site::settle(Quantity lacking, World& world) {
  if (!lost_sales_) {
    // First come, first served: this demand is at the back of whatever backlog is left.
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
  if (position_ <= trigger_) review(world);
}

void Site::review(World& world) {
  ++tally_.orders;
  if (blueprint_->has_machine) {
    start_machine(world);
    return;
  }
  const Quantity quantity = blueprint_->rule->quantity(position_);
  tally_.units_ordered += static_cast<double>(quantity);
  position_ += quantity;
  record(world, "order", quantity);
  schedule(world, lead_times_.next(), EventKind::kDelivery, quantity);
}

void Site::start_machine(World& world) {
  trigger_ = std::numeric_limits<Quantity>::min();
  left_to_make_ = blueprint_->rule->quantity(position_);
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
  // Stock rises by one unit at a time, so the rule has nothing to say until this many are made.
  if (--left_to_make_ == 0) {
    const OrderRule& rule = *blueprint_->rule;
    if (const std::optional<Quantity> level = rule.stop_level()) {
      left_to_make_ = *level - position_;
    } else if (position_ <= rule.trigger()) {
      left_to_make_ = rule.quantity(position_);
    }
  }
  if (left_to_make_ > 0) {
    schedule(world, production_times_.next(), EventKind::kUnitMade);
  } else {
    trigger_ = blueprint_->rule->trigger();
    record(world, "machine_stop", 0);
  }
}

void Site::write_row(const World& world, std::string_view event, Quantity quantity) const {
  (*world.trace)({world.calendar.now(), blueprint_->node->id, copy_, event, quantity,
                  stock_.on_hand(), stock_.backlog(), position_ - stock_.net()});
}

}  // namespace stockproof::detail
