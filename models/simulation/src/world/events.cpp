// What each event does. Together with the order of ties in calendar.hpp, this is the model.

#include <algorithm>
#include <utility>

#include "stockproof/detail/tree.hpp"
#include "world/world.hpp"

namespace stockproof::detail {

std::uint64_t World::advance(double until, std::uint64_t max_events) {
  const double limit = periods_.limit_for(until);
  std::uint64_t handled = 0;
  while (handled - idle_expiries_ < max_events && !open_review_) {
    if (const std::optional<Event> event = calendar_.next_before(std::min(limit, periods_.end()))) {
      handle(*event);
      if (Audit::kIsOn) audit_from(point_of(*event));
      ++handled;
    } else if (periods_.end() < limit) {
      on_period_end();
    } else {
      if (limit < until) reached_ = until;
      break;
    }
  }
  return handled - std::exchange(idle_expiries_, 0);
}

// It comes before every event of the same instant.
void World::on_period_end() {
  if (network_.tallies > 1) close_period_tallies();
  periods_.turn();
  for (Controller& controller : controllers_) controller.start_period(periods_.start());
}

inline void World::handle(const Event& event) {
  const Index point = event.subject;
  switch (event.kind) {
    case EventKind::kOutage: return on_outage(point);
    case EventKind::kShock: return on_shock(point);
    case EventKind::kDelivery: return on_delivery(links_[event.subject], event.quantity);
    case EventKind::kProduction: return on_production(point);
    case EventKind::kDelayEnd:
      return place_order(point, controllers_[point].review_after_delay(points_[point].stock()));
    case EventKind::kContinuousReview: return review(point, false);
    case EventKind::kPeriodicReview: return on_periodic_review(point);
    case EventKind::kDemand: return on_demand(point);
    case EventKind::kShortage:
      if (points_[point].settle_shortage()) review(point, true);
      return;
    case EventKind::kExpiry: return on_expiry(point);
  }
}

void World::on_demand(Index point) {
  Customers& source = customers_[point];
  const bool changes_state = source.changes_state();
  const Step step = source.step();
  const Quantity size = source.size();
  source.advance();
  calendar_.schedule(source.time(), {EventKind::kDemand, point});
  if (changes_state) {
    controllers_[point].change_state(step.state);
    points_[point].record("state", step.state);
    if (!step.demand) return review(point, false);
  }
  points_[point].meet_demand(size);
  review(point, size > 0);
}

void World::on_delivery(Link& link, Quantity units) {
  link.deliver(units);
  receive(link.to(), units, "delivery");
}

void World::on_production(Index point) {
  Machine& machine = machines_[*connections_[point].machine];
  if (!machine.finish_job()) {
    points_[point].record("setup_done");
    return machine.make_unit();
  }
  points_[point].order(1);  // a unit counts in the position only once it is made
  receive(point, 1, "produced");
  if (controllers_[point].keeps_producing(points_[point].stock())) return machine.make_unit();
  machine.stop();
  points_[point].record("machine_stop");
  review(point, false);
}

void World::on_periodic_review(Index point) {
  ++points_[point].tally().reviews;
  points_[point].record("review");
  if (points_[point].model().batch_policy != nullptr) {
    open_review_ = point;
    return controllers_[point].schedule_next_review();
  }
  place_order(
      point, controllers_[point].review_periodically(points_[point].stock(), !is_producing(point)));
}

void World::answer_review(Quantity units) {
  const Index point = std::exchange(open_review_, std::nullopt).value();
  place_order(point, controllers_[point].sizes().placed(units));
  if (Audit::kIsOn) audit_from(point);
}

void World::on_expiry(Index point) {
  if (points_[point].expire()) return review(point, true);
  if (points_[point].model().timing.in_periods) ++idle_expiries_;
}

void World::on_outage(Index point) {
  if (availabilities_[*connections_[point].availability].toggle_outage()) on_supply_change(point);
}

// A surge needs nothing here, as it is part of the customers' draws.
void World::on_shock(Index point) {
  if (shock_->kind == ShockKind::kStockLoss && points_[point].lose_share(shock_->size))
    review(point, true);
  if (shock_->kind != ShockKind::kOutage) return;
  Availability& availability = availabilities_[connections_[point].availability.value()];
  if (availability.toggle_shock()) on_supply_change(point);
  if (availability.is_shocked())
    calendar_.schedule(shock_->at + shock_->duration, {EventKind::kShock, point});
}

void World::on_supply_change(Index point) {
  const Connections& parts = connections_[point];
  const bool down = availabilities_[parts.availability.value()].is_down();
  points_[point].record(down ? "down" : "up");
  if (parts.machine) return machines_[*parts.machine].set_down(down);
  for (const Quantity units : links_[*parts.link].set_down(down)) ship(*parts.link, units);
}

// A delay ends early when units are asked for or lost.
inline void World::review(Index point, bool ends_delay) {
  const Stock& stock = points_[point].stock();
  if (controllers_[point].is_due(stock) && !is_producing(point))
    place_order(point, controllers_[point].review_continuously(stock, ends_delay));
}

void World::place_order(Index point, Quantity units) {
  if (units == 0) return;
  ++points_[point].tally().orders;
  const Connections& parts = connections_[point];
  if (parts.machine) {
    points_[point].record("machine_start");
    return machines_[*parts.machine].start();
  }
  points_[point].order(units);
  points_[point].record("order", units);
  const Index link = *parts.link;
  links_[link].take_order(units);
  const std::optional<Index> supplier = links_[link].from();
  if (!supplier) return ship(link, units);
  if (const Quantity served = points_[*supplier].meet_request(link, units); served > 0)
    ship(link, served);
  review(*supplier, true);
}

void World::ship(Index link, Quantity units) {
  const StockPoint& buyer = points_[links_[link].to()];
  if (links_[link].ship(units) && buyer.is_traced() && can_wait(*buyer.model().node))
    buyer.record("shipped", units);
}

void World::receive(Index point, Quantity units, std::string_view event) {
  points_[point].receive(units, event, [this](Index link, Quantity part) { ship(link, part); });
}

Index World::point_of(const Event& event) const {
  return event.kind == EventKind::kDelivery ? links_[event.subject].to() : event.subject;
}

bool World::is_producing(Index point) const {
  const std::optional<Index> machine = connections_[point].machine;
  return machine && machines_[*machine].is_running();
}

}  // namespace stockproof::detail
