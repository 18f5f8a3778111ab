#include "site.hpp"

#include <utility>

namespace stockproof::detail {

Site::Site(const Blueprint& blueprint, const SiteStreams& streams, const Port& port,
           std::int64_t copy, const TraceSink* trace, const Shock* shock)
    : stock_(blueprint.initial_stock),
      position_(blueprint.initial_stock),
      port_(port),
      trace_(trace),
      shelf_(blueprint.shelf ? blueprint.shelf(streams.key(Purpose::kLives)) : nullptr),
      claims_(blueprint.height > 0 ? std::make_unique<std::deque<Claim>>() : nullptr),
      lost_sales_(blueprint.node->shortage == Shortage::kLost),
      instant_supply_(blueprint.instant_supply),
      has_states_(blueprint.has_states),
      customers_(blueprint, streams, shock),
      state_(customers_.first_state()),
      blueprint_(&blueprint),
      own_rule_(blueprint.rule->copy_for_path()),
      rule_(own_rule_ ? own_rule_.get() : blueprint.rule.get()),
      lead_times_(blueprint.lead_time, streams, Purpose::kLeadTimes),
      production_times_(blueprint.production_time, streams, Purpose::kProductionTimes),
      setup_times_(blueprint.setup_time, streams, Purpose::kSetupTimes),
      copy_(copy),
      shock_(shock) {
  stock_up();
  arm();
  record("start", 0);
  if (has_states_) record("state", static_cast<Quantity>(state_));
  port_.schedule_at(0, blueprint.review_period ? EventKind::kReview : EventKind::kLook, 0,
                    blueprint.review_period ? blueprint.height : 0);
  if (blueprint.arrivals) port_.schedule_at(customers_.next_gap(), EventKind::kDemand);
  if (blueprint.node->supply.outages || (shock != nullptr && shock->kind == ShockKind::kOutage)) {
    outages_ =
        std::make_unique<Outages>(Outages{{blueprint.uptime, streams, Purpose::kUptimes},
                                          {blueprint.downtime, streams, Purpose::kDowntimes}});
  }
  if (blueprint.node->supply.outages)
    port_.schedule_at(outages_->uptimes.next(), EventKind::kSwitch);
  if (shock != nullptr) port_.schedule_at(shock->at, EventKind::kShock);
}

void Site::stock_up() {
  const Initial& initial = blueprint_->node->initial;
  if (claims_ && stock_.backlog() > 0) claims_->push_back({nullptr, stock_.backlog()});
  double time = 0;
  for (const Quantity units : initial.on_hand_by_life) {
    ++time;
    if (units > 0) shelf_->receive_aged(units, time, port_);
  }
  if (shelf_ && time == 0 && stock_.on_hand() > 0) shelf_->receive(stock_.on_hand(), port_);
  time = 0;
  for (const Quantity units : initial.pipeline) {
    ++time;
    position_ += units;
    if (units > 0) port_.schedule_at(time, EventKind::kDelivery, units);
  }
  if (blueprint_->rule->needs_profile()) {
    profile_.resize(blueprint_->profile_ages);
    profile_.insert(profile_.end(), initial.pipeline.begin(), initial.pipeline.end());
    profile_.resize(profile_.size() + static_cast<std::size_t>(blueprint_->lead_time.constant) + 2);
  }
}

Tally Site::take_tally() {
  stock_.change(0, port_.now(), tally_);
  owed_.change(0, port_.now(), tally_.owed_area);
  waiting_.change(0, port_.now(), tally_.waiting_area);
  // Stock that is held only for the slack that breaks ties would look like a drift.
  const double slack_area = 4 * blueprint_->tie_slack * port_.now() * (tally_.demanded + 1);
  if (tally_.on_hand_area < slack_area) tally_.on_hand_area = 0;
  return std::exchange(tally_, {});
}

void Site::handle_other(const Event& event) {
  switch (event.kind) {
    case EventKind::kSwitch: switch_supply(); break;
    case EventKind::kShock: take_shock(event.quantity == 1); break;
    case EventKind::kDelivery: receive(event.quantity, "delivery"); break;
    case EventKind::kSetupDone:
      record("setup_done", 0);
      work(production_times_.next(), EventKind::kUnitMade);
      break;
    case EventKind::kUnitMade: finish_unit(); break;
    case EventKind::kWaitOver: review(true); break;
    case EventKind::kLook: look(false); break;
    case EventKind::kReview: review_on_schedule(event.quantity); break;
    case EventKind::kSettle: settle(); break;
    case EventKind::kExpiry: expire(event); break;
    case EventKind::kDemand: break;
  }
}

void Site::receive(Quantity units, std::string_view event) {
  stock_.change(units, port_.now(), tally_);
  if (shelf_ && stock_.on_hand() > 0) shelf_->receive(std::min(units, stock_.on_hand()), port_);
  record(event, units);
  if (claims_) serve_claims(units);
}

void Site::expire(const Event& event) {
  write_off(shelf_->expire(event, port_));
}

void Site::write_off(Quantity units) {
  if (units == 0) return;
  withdraw(units, port_.now());
  tally_.wasted += static_cast<double>(units);
  record("expired", units);
  look(true);
}

void Site::await_supply(Quantity lacking, Quantity& unsettled) {
  if (lacking > 0 && unsettled_ + unsettled_orders_ == 0)
    port_.schedule_at(port_.now(), EventKind::kSettle);
  unsettled += lacking;
}

void Site::settle() {
  const Quantity lacking = std::exchange(unsettled_, 0);
  // First come, first served: this instant's claims are at the back of whatever backlog is left.
  const Quantity unmet =
      std::min(std::exchange(unsettled_orders_, 0) + (lost_sales_ ? 0 : lacking), stock_.backlog());
  const Quantity requests = claims_ ? requests_among_last(unmet) : 0;
  tally_.short_requests += static_cast<double>(requests);
  if (!lost_sales_) {
    fall_short(unmet - requests);
    return;
  }
  const Quantity served = std::min(lacking, stock_.on_hand());
  if (served == 0) {
    fall_short(lacking);
    return;
  }
  if (shelf_) shelf_->issue(served, port_);
  withdraw(served, port_.now());
  record("served", served);
  await_supply(lacking - served, unsettled_);
  look(true);
}

void Site::write_row(std::string_view event, Quantity quantity) const {
  (*trace_)({port_.now(), blueprint_->node->id, copy_, event, quantity, stock_.on_hand(),
             stock_.backlog(), position_ - stock_.net()});
}

}  // namespace stockproof::detail
