// What passes between sites, and the outages that hold it up.

#include <cmath>
#include <utility>

#include "site.hpp"

namespace stockproof::detail {

void Site::take_order(Site& from, Quantity units) {
  const Quantity served = std::min(units, stock_.on_hand());
  const Quantity lacking = units - served;
  tally_.requested += static_cast<double>(units);
  if (shelf_) shelf_->issue(served, port_);
  withdraw(units, port_.now());
  record("request", units);
  if (served > 0) from.dispatch(served);
  if (lacking > 0) {
    claims_->push_back({&from, lacking});
    owed_.change(lacking, port_.now(), tally_.owed_area);
    if (instant_supply_) {
      await_supply(lacking, unsettled_orders_);
    } else {
      tally_.short_requests += static_cast<double>(lacking);
    }
  }
  look(true);
}

void Site::serve_claims(Quantity units) {
  while (units > 0 && !claims_->empty()) {
    Claim& claim = claims_->front();
    Site* const site = claim.site;
    const Quantity part = std::min(units, claim.units);
    units -= part;
    claim.units -= part;
    if (claim.units == 0) claims_->pop_front();
    if (site == nullptr) continue;
    owed_.change(-part, port_.now(), tally_.owed_area);
    site->dispatch(part);
  }
}

Quantity Site::requests_among_last(Quantity units) const {
  Quantity requests = 0;
  for (auto claim = claims_->rbegin(); units > 0; ++claim) {
    const Quantity part = std::min(units, claim->units);
    if (claim->site != nullptr) requests += part;
    units -= part;
  }
  return requests;
}

void Site::dispatch(Quantity units) {
  if (outages_ && outages_->causes > 0) {
    outages_->held.push_back(units);
    return;
  }
  if (blueprint_->can_wait) {
    waiting_.change(-units, port_.now(), tally_.waiting_area);
    record("shipped", units);
  }
  const double lead_time = lead_times_.next();
  if (blueprint_->in_periods) {
    port_.schedule_at(std::ceil(port_.now() + lead_time), EventKind::kDelivery, units);
  } else {
    schedule(lead_time, EventKind::kDelivery, units);
  }
}

void Site::work(double time, EventKind kind) {
  if (!outages_) {
    schedule(time, kind);
    return;
  }
  outages_->job = kind;
  if (outages_->causes > 0) {
    outages_->work_time = time;
  } else {
    outages_->work_time = port_.now() + time;
    outages_->work = schedule(time, kind);
  }
}

void Site::switch_supply() {
  Outages& supply = *outages_;
  supply.broken = !supply.broken;
  port_.schedule_at(port_.now() + (supply.broken ? supply.downtimes : supply.uptimes).next(),
                    EventKind::kSwitch);
  change_outage_causes(supply.broken ? 1 : -1);
}

void Site::change_outage_causes(int by) {
  Outages& supply = *outages_;
  const bool was_down = std::exchange(supply.causes, supply.causes + by) > 0;
  const bool down = supply.causes > 0;
  if (down == was_down) return;
  record(down ? "down" : "up", 0);
  if (down && left_to_make_ > 0) {
    port_.calendar.cancel(supply.work.value());
    supply.work_time -= port_.now();
  } else if (left_to_make_ > 0) {
    work(supply.work_time, supply.job);
  } else if (!down) {
    for (const Quantity units : std::exchange(supply.held, {})) dispatch(units);
  }
}

void Site::take_shock(bool ending) {
  if (shock_->kind == ShockKind::kOutage) {
    if (!ending) port_.schedule_at(shock_->at + shock_->duration, EventKind::kShock, 1);
    change_outage_causes(ending ? -1 : 1);
  } else if (shock_->kind == ShockKind::kStockLoss) {
    const Quantity units = to_quantity(shock_->size * static_cast<double>(stock_.on_hand()));
    if (shelf_) shelf_->issue(units, port_);
    write_off(units);
  }
}

}  // namespace stockproof::detail
