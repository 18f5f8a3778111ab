#include "site.hpp"

#include <utility>

// These are compiled together, so that they can be inlined into one another.
#include "site_events.ipp"
#include "site_ordering.ipp"
#include "site_quiet.ipp"
#include "site_supply.ipp"
#include "site_turns.ipp"

namespace stockproof::detail {

Site::Site(const Blueprint& blueprint, const SiteStreams& streams, const Place& place,
           const TraceSink* trace, const Shock* shock)
    : earliness_(1 - blueprint.tie_slack),
      stock_(blueprint.initial_stock),
      position_(blueprint.initial_stock),
      lost_sales_(blueprint.node->shortage == Shortage::kLost),
      instant_supply_(blueprint.instant_supply),
      has_machine_(blueprint.has_machine),
      has_reviews_(blueprint.review_period.has_value()),
      supplies_others_(blueprint.height > 0),
      agenda_(blueprint.has_machine, blueprint.review_period.has_value()),
      blueprint_(&blueprint),
      trace_(trace),
      shelf_(blueprint.shelf ? blueprint.shelf(streams.key(Purpose::kLives)) : nullptr),
      place_(place),
      supply_times_(blueprint.has_machine
                        ? Draws(blueprint.production_time, streams, Purpose::kProductionTimes)
                        : Draws(blueprint.lead_time, streams, Purpose::kLeadTimes)),
      customers_(blueprint, streams, shock),
      fifo_shelf_(dynamic_cast<FifoShelf*>(shelf_.get())),
      rule_(blueprint.rule.get()),
      setup_times_(blueprint.setup_time, streams, Purpose::kSetupTimes),
      own_rule_(blueprint.rule->copy_for_path()),
      shock_(shock) {
  if (own_rule_) rule_ = own_rule_.get();
  state_ = customers_.first_state();
  stock_up();
  arm();
  record("start", 0);
  if (blueprint.has_states) record("state", static_cast<Quantity>(state_));
  if (blueprint.review_period) {
    agenda_.timer = 0;
  } else {
    agenda_.enqueue(0, EventKind::kLook);
  }
  if (blueprint.arrivals) agenda_.demand = now_ + customers_.next_gap();
  if (!blueprint.has_states) expected_until_ = agenda_.demand;
  if (blueprint.node->supply.outages || (shock != nullptr && shock->kind == ShockKind::kOutage)) {
    outages_ =
        std::make_unique<Outages>(Outages{{blueprint.uptime, streams, Purpose::kUptimes},
                                          {blueprint.downtime, streams, Purpose::kDowntimes}});
  }
  if (blueprint.node->supply.outages) agenda_.enqueue(outages_->uptimes.next(), EventKind::kSwitch);
  if (shock != nullptr) agenda_.enqueue(shock->at, EventKind::kShock);
  parts_ = {.states = blueprint.has_states,
            .sizes = blueprint.size.constant != 1,
            .lost_sales = lost_sales_,
            .reviews = has_reviews_,
            .cap = blueprint.max_order != kAnyPosition,
            .machine = has_machine_,
            .random_supply = supply_times_.is_random(),
            .instant_supply = instant_supply_,
            .shelf = shelf_ != nullptr,
            .supplier = blueprint.can_wait,
            .buyers = supplies_others_,
            .the_rest = trace != nullptr || outages_ || shock != nullptr || !profile_.empty()};
  is_only_linked_ = kPlainSupplier.covers(parts_);
  lags_ = !supplies_others_ && !has_machine_ && trace == nullptr;
  has_quiet_deliveries_ = lags_ && !shelf_ && !instant_supply_;
}

void Site::stock_up() {
  const Initial& initial = blueprint_->node->initial;
  if (supplies_others_ && stock_.backlog() > 0) claims_.push_back({nullptr, stock_.backlog()});
  double time = 0;
  for (const Quantity units : initial.on_hand_by_life) {
    ++time;
    if (units > 0) agenda_.expiry = shelf_->receive_aged(units, time, 0);
  }
  if (shelf_ && time == 0 && stock_.on_hand() > 0)
    agenda_.expiry = shelf_->receive(0, stock_.on_hand(), 0);
  shelved_ = stock_.on_hand();
  time = 0;
  for (const Quantity units : initial.pipeline) {
    ++time;
    position_ += units;
    if (units > 0) agenda_.add_delivery(time, units);
  }
  if (form_of(blueprint_->node->policy.type).features.has(Feature::kPolicyOfAges)) {
    profile_.resize(blueprint_->profile_ages);
    profile_.insert(profile_.end(), initial.pipeline.begin(), initial.pipeline.end());
    profile_.resize(profile_.size() + static_cast<std::size_t>(blueprint_->lead_time.constant) + 2);
  }
}

Tally Site::take_tally(double now) {
  stock_.change(0, now);
  stock_.move_areas_to(tally_);
  owed_.change(0, now, tally_.owed_area);
  waiting_.change(0, now, tally_.waiting_area);
  if (blueprint_->known_unit_rate > 0) {
    // By Wald's identity, whole gaps have the right mean. A chain starts in its steady state
    // instead.
    const double until = blueprint_->has_states ? now : agenda_.demand;
    tally_.demand_luck = tally_.demanded - blueprint_->known_unit_rate *
                                               (until - std::exchange(expected_until_, until));
  }
  tally_.supply_luck = supply_times_.take_luck(
      (has_machine_ ? blueprint_->production_time : blueprint_->lead_time).mean);
  // Stock that is held only for the slack that breaks ties would look like a drift.
  const double slack_area = 4 * blueprint_->tie_slack * now * (tally_.demanded + 1);
  if (tally_.on_hand_area < slack_area) tally_.on_hand_area = 0;
  return std::exchange(tally_, {});
}

Quantity Site::sold_since_shelved() {
  return std::exchange(shelved_, stock_.on_hand()) - stock_.on_hand();
}

template <Parts kMay>
void Site::receive(Quantity units, std::string_view event) {
  if (kMay.shelf && shelf_ && stock_.net() + units > 0) {
    const Quantity fresh = std::min(units, stock_.net() + units);
    agenda_.expiry = with_shelf<kMay>(
        [&](auto& shelf) { return shelf.receive(sold_since_shelved(), fresh, now_); });
    shelved_ += fresh;
  }
  change_stock<kMay>(units);
  record<kMay>(event, units);
  if (kMay.buyers && supplies_others_ && !claims_.empty()) serve_claims(units);
}

template <Parts kMay>
void Site::expire() {
  const Expiry expiry =
      with_shelf<kMay>([&](auto& shelf) { return shelf.expire(sold_since_shelved(), now_); });
  agenda_.expiry = expiry.next;
  shelved_ -= expiry.units;
  if (expiry.units > 0) write_off(expiry.units);
}

void Site::write_off(Quantity units) {
  if (units == 0) return;
  withdraw(units);
  tally_.wasted += static_cast<double>(units);
  record("expired", units);
  look(true);
}

void Site::await_supply(Quantity lacking, Quantity& unsettled) {
  if (lacking > 0) agenda_.settle = now_;
  unsettled += lacking;
}

void Site::settle() {
  agenda_.settle = kNever;
  const Quantity lacking = std::exchange(unsettled_, 0);
  // First come, first served: this instant's claims are at the back of whatever backlog is left.
  const Quantity unmet =
      std::min(std::exchange(unsettled_orders_, 0) + (lost_sales_ ? 0 : lacking), stock_.backlog());
  const Quantity requests = supplies_others_ ? requests_among_last(unmet) : 0;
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
  withdraw(served);
  record("served", served);
  await_supply(lacking - served, unsettled_);
  look(true);
}

void Site::write_row(std::string_view event, Quantity quantity, double time) const {
  (*trace_)({time, blueprint_->node->id, place_.copy, event, quantity, stock_.on_hand(),
             stock_.backlog(), position_ - stock_.net()});
}

}  // namespace stockproof::detail
