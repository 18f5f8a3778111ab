#pragma once

// What passes between sites, and the outages that hold it up.

#include <utility>

#include "site.hpp"

namespace stockproof::detail {

template <Parts kMay>
void Site::take_order(Site& from, Quantity units) {
  now_ = from.now_;
  const Quantity served = std::min(units, stock_.on_hand());
  const Quantity lacking = units - served;
  tally_.requested += static_cast<double>(units);
  withdraw(units);
  record<kMay>("request", units);
  if (served > 0) from.dispatch<kMay>(served, now_);
  if (lacking > 0) {
    claims_.push_back({&from, lacking});
    owed_.change(lacking, now_, tally_.owed_area);
    if (kMay.instant_supply && instant_supply_) {
      await_supply(lacking, unsettled_orders_);
    } else {
      tally_.short_requests += static_cast<double>(lacking);
    }
  }
  if (position_ <= trigger_) review<kMay>(true);
  announce_with<kMay>();
}

void Site::serve_claims(Quantity units) {
  while (units > 0 && !claims_.empty()) {
    Claim& claim = claims_.front();
    Site* const site = claim.site;
    const Quantity part = std::min(units, claim.units);
    units -= part;
    claim.units -= part;
    if (claim.units == 0) claims_.pop_front();
    if (site == nullptr) continue;
    owed_.change(-part, now_, tally_.owed_area);
    if (site->is_only_linked_) {
      site->dispatch<kPlainSupplier>(part, now_);
    } else {
      site->dispatch_any(part, now_);
    }
    // A delivery that overtakes another is queued, and nothing queued is quiet.
    if (!site->has_quiet_deliveries_ || site->agenda_.first_queued() < kNever) site->announce();
  }
}

Quantity Site::requests_among_last(Quantity units) const {
  Quantity requests = 0;
  for (std::size_t left = claims_.size(); units > 0;) {
    const Claim& claim = claims_[--left];
    const Quantity part = std::min(units, claim.units);
    if (claim.site != nullptr) requests += part;
    units -= part;
  }
  return requests;
}

// The site's own clock may be behind `now`.
template <Parts kMay>
void Site::dispatch(Quantity units, double now) {
  if (kMay.the_rest && outages_ && outages_->causes > 0) [[unlikely]] {
    outages_->held.push_back(units);
    return;
  }
  if (kMay.supplier && blueprint_->can_wait) {
    waiting_.change(-units, now, tally_.waiting_area);
    record<kMay>("shipped", units, now);
  }
  const double lead_time = next_supply_time<kMay>();
  agenda_.add_delivery(kMay.reviews && !kMay.at_review && blueprint_->in_periods
                           ? round_up(now + lead_time)
                           : after(now, lead_time),
                       units);
}

template <Parts kMay>
void Site::work(double time) {
  const bool down = kMay.the_rest && outages_ && outages_->causes > 0;
  if (kMay.the_rest && outages_) outages_->work_time = down ? time : now_ + time;
  agenda_.supply = down ? kNever : after(now_, time);
}

void Site::switch_supply() {
  Outages& supply = *outages_;
  supply.broken = !supply.broken;
  agenda_.enqueue(now_ + (supply.broken ? supply.downtimes : supply.uptimes).next(),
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
    agenda_.supply = kNever;
    supply.work_time -= now_;
  } else if (left_to_make_ > 0) {
    work(supply.work_time);
  } else if (!down) {
    for (const Quantity units : std::exchange(supply.held, {})) dispatch(units, now_);
  }
}

void Site::take_shock(bool ending) {
  if (shock_->kind == ShockKind::kOutage) {
    if (!ending) agenda_.enqueue(shock_->at + shock_->duration, EventKind::kShock, 1);
    change_outage_causes(ending ? -1 : 1);
  } else if (shock_->kind == ShockKind::kStockLoss) {
    const Quantity units = to_quantity(shock_->size * static_cast<double>(stock_.on_hand()));
    write_off(units);
  }
}

}  // namespace stockproof::detail
