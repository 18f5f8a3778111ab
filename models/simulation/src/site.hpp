#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string_view>

#include "blueprint.hpp"
#include "customers.hpp"
#include "events.hpp"
#include "stock.hpp"
#include "stockproof/trace.hpp"
#include "tally.hpp"

namespace stockproof::detail {

/// What the sites of one replication share.
struct World {
  Calendar calendar;
  const TraceSink* trace = nullptr;
};

/// One copy of a node: customers, stock, a rule and a source, joined by their events.
class Site {
 public:
  Site(const Blueprint& blueprint, const SiteStreams& streams, std::uint32_t index,
       std::int64_t copy, World& world);

  /// Handles the event, and then up to `most - 1` of this site's demands that come before `until`
  /// with no other event between. Returns how many it handled in all.
  std::uint64_t handle(const Event& event, World& world, double until, std::uint64_t most) {
    if (event.kind != EventKind::kDemand) {
      handle_other(event, world);
      return 1;
    }
    Calendar& calendar = world.calendar;
    double quiet_until = std::min(until, calendar.quiet_until());
    double time = calendar.now();
    for (std::uint64_t handled = 1;; ++handled) {
      if (take_step(world)) quiet_until = std::min(until, calendar.quiet_until());
      time += customers_.next_gap();
      if (time >= quiet_until || handled == most) {
        schedule_at(world, time, EventKind::kDemand);
        return handled;
      }
      calendar.advance_to(time);
    }
  }

  Tally take_tally(double now);

 private:
  // Returns whether it may have scheduled something.
  bool take_step(World& world) {
    if (has_states_) {
      const Step step = customers_.step();
      if (step.state != state_) change_state(step.state, world);
      if (!step.demand) return look(world);
    }
    const Quantity size = customers_.next_size();
    const Quantity served = std::min(size, stock_.on_hand());
    tally_.demanded += static_cast<double>(size);
    withdraw(lost_sales_ ? served : size, world);
    record(world, "demand", size);
    if (instant_supply_) [[unlikely]] {
      await_supply(size - served, world);
    } else {
      fall_short(size - served, world);
    }
    if (position_ > trigger_) [[likely]] {
      return instant_supply_;
    }
    review(world, size > 0);
    return true;
  }

  bool look(World& world) {
    if (position_ > trigger_) return false;
    review(world, false);
    return true;
  }

  void withdraw(Quantity units, const World& world) {
    stock_.change(-units, world.calendar.now(), tally_);
    position_ -= units;
  }

  void fall_short(Quantity units, const World& world) {
    tally_.short_units += static_cast<double>(units);
    if (world.trace != nullptr && units > 0) [[unlikely]] {
      write_row(world, lost_sales_ ? "lost" : "backordered", units);
    }
  }

  engine::EventId schedule_at(World& world, double time, EventKind kind,
                              Quantity quantity = 0) const {
    return world.calendar.schedule(time, static_cast<std::uint8_t>(kind), {quantity, index_, kind});
  }

  engine::EventId schedule(World& world, double delay, EventKind kind,
                           Quantity quantity = 0) const {
    const double now = world.calendar.now();
    return schedule_at(world, std::max(now, (now + delay) * (1 - blueprint_->tie_slack)), kind,
                       quantity);
  }

  void record(const World& world, std::string_view event, Quantity quantity) const {
    if (world.trace != nullptr) [[unlikely]] {
      write_row(world, event, quantity);
    }
  }

  void handle_other(const Event& event, World& world);
  void await_supply(Quantity lacking, World& world);
  void settle(World& world);
  void change_state(std::size_t state, const World& world);
  void review(World& world, bool ends_wait);
  void place_order(Quantity quantity, World& world);
  void start_machine(Quantity quantity, World& world);
  void finish_unit(World& world);
  void write_row(const World& world, std::string_view event, Quantity quantity) const;

  Stock stock_;
  Quantity position_;
  Quantity trigger_ = 0;  // out of reach while a machine runs
  Tally tally_;
  std::uint32_t index_;
  bool lost_sales_;
  bool instant_supply_;
  bool has_states_;
  Customers customers_;
  std::size_t state_;
  const Blueprint* blueprint_;
  Draws lead_times_;
  Draws production_times_;
  Draws setup_times_;
  Quantity left_to_make_ = 0;  // positive while a machine runs
  Quantity unsettled_ = 0;
  std::optional<engine::EventId> wait_;
  std::int64_t copy_;
};

}  // namespace stockproof::detail
