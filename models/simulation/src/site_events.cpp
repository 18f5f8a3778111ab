// The order in which a site handles its events, and what a demand does.

#include <utility>

#include "site.hpp"

namespace stockproof::detail {

void Site::take_demand() {
  const Step step = has_states_ ? customers_.step() : Step();
  const Quantity size = customers_.size();
  agenda_.demand = now_ + customers_.next_gap();
  if (step.state != state_) change_state(step.state);
  if (!step.demand) return look(false);
  const Quantity served = std::min(size, stock_.on_hand());
  tally_.demanded += static_cast<double>(size);
  withdraw(lost_sales_ ? served : size);
  record("demand", size);
  if (supplies_others_ && !lost_sales_ && size > served)
    claims_.push_back({nullptr, size - served});
  if (instant_supply_) {
    await_supply(size - served, unsettled_);
  } else {
    fall_short(size - served);
  }
  look(size > 0);
}

// A quiet demand sets off nothing, and only lowers the stock. A run of them is taken with the
// stock and the tallies in registers.
std::uint64_t Site::take_quiet_demands(double until) {
  if (position_ <= trigger_ || trace_ != nullptr) return 0;
  constexpr Quantity kPlenty = Quantity{1} << 61U;
  auto room = static_cast<std::uint64_t>(position_ - std::max(trigger_, -kPlenty) - 1);
  if (instant_supply_ || supplies_others_) room = std::min<std::uint64_t>(room, stock_.on_hand());
  const Quantity lowest = lost_sales_ ? std::min<Quantity>(stock_.net(), 0) : -2 * kPlenty;
  Stock stock = stock_;
  double time = agenda_.demand;
  const std::uint64_t first_room = room;
  const std::size_t taken =
      customers_.offer_until(until, time, [&](std::uint64_t size, double now) {
        if (size > room) return false;
        room -= size;
        stock.change(std::max(-static_cast<Quantity>(size), lowest - stock.net()), now);
        return true;
      });
  const auto demanded = static_cast<Quantity>(first_room - room);
  tally_.demanded += static_cast<double>(demanded);
  tally_.short_units += static_cast<double>(demanded - (stock_.on_hand() - stock.on_hand()));
  position_ -= stock_.net() - stock.net();
  stock_ = stock;
  agenda_.demand = time;
  return taken;
}

void Site::handle_queued() {
  const Agenda::Queued event = agenda_.take_queued();
  switch (event.kind) {
    case EventKind::kSwitch: return switch_supply();
    case EventKind::kShock: return take_shock(event.quantity == 1);
    case EventKind::kDelivery: return receive(event.quantity, "delivery");
    default: return look(false);
  }
}

void Site::handle_event(double time) {
  now_ = time;
  if (agenda_.queue_leads(time)) return handle_queued();
  if (agenda_.supply <= time)
    return blueprint_->has_machine ? finish_work() : receive(agenda_.take_delivery(), "delivery");
  if (agenda_.timer <= time) return blueprint_->review_period ? review_on_schedule() : review(true);
  if (agenda_.demand <= time) return take_demand();
  return agenda_.settle <= time ? settle() : expire();
}

[[gnu::flatten]] std::uint64_t Site::run_alone(double until, std::uint64_t most) {
  const bool has_runs = blueprint_->has_quiet_runs;
  std::uint64_t handled = 0;
  for (; handled < most; ++handled) {
    const double others = std::min(agenda_.supply, agenda_.next_other());
    if (has_runs && agenda_.demand < others) handled += take_quiet_demands(std::min(others, until));
    const double time = std::min(others, agenda_.demand);
    if (time >= until) {
      now_ = std::max(now_, until);
      break;
    }
    handle_event(time);
  }
  return handled;
}

[[gnu::flatten]] std::uint64_t Site::take_turn(double until) {
  handle_event(agenda_.next_time());
  std::uint64_t handled = 1;
  if (!supplies_others_ && trace_ == nullptr && !blueprint_->has_machine) {
    // An order that is still to be sent can arrive no sooner than a lead time from now.
    if (waiting_.units() > 0) until = std::min(until, after(now_, blueprint_->lead_time.constant));
    until = std::min(until, agenda_.next_other());
    while (true) {
      if (agenda_.demand < agenda_.supply)
        handled += take_quiet_demands(std::min(until, agenda_.supply));
      if (agenda_.supply >= until || agenda_.supply > agenda_.demand) break;
      now_ = agenda_.supply;
      receive(agenda_.take_delivery(), "delivery");
      until = std::min(until, agenda_.expiry);
      ++handled;
    }
    now_ = std::max(now_, stock_.changed_at());
  }
  announce();
  return handled;
}

[[gnu::noinline]] void Site::announce() const {
  const double time = agenda_.next_time();
  const EventKind kind = agenda_.kind_at(time);
  const int later = kind == EventKind::kReview ? blueprint_->height : 0;
  place_.sites->enter(
      {time, static_cast<std::uint8_t>(static_cast<int>(kind) + later), place_.number});
}

}  // namespace stockproof::detail
