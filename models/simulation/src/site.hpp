#pragma once

#include <algorithm>
#include <cstdint>
#include <deque>
#include <memory>
#include <optional>
#include <string_view>
#include <vector>

#include "blueprint.hpp"
#include "customers.hpp"
#include "port.hpp"
#include "stock.hpp"
#include "stockproof/trace.hpp"
#include "tally.hpp"

namespace stockproof::detail {

/// One copy of a node: customers, stock, a rule and a source, joined by their events.
class Site {
 public:
  Site(const Blueprint& blueprint, const SiteStreams& streams, const Port& port, std::int64_t copy,
       const TraceSink* trace, const Shock* shock);

  /// Handles the event, and then up to `most - 1` of this site's demands that come before `until`
  /// with no other event between. Returns how many it handled in all.
  std::uint64_t handle(const Event& event, double until, std::uint64_t most) {
    if (event.kind != EventKind::kDemand) {
      handle_other(event);
      return 1;
    }
    Calendar& calendar = port_.calendar;
    double quiet_until = std::min(until, calendar.quiet_until());
    double time = calendar.now();
    for (std::uint64_t handled = 1;; ++handled) {
      if (take_step(time)) quiet_until = std::min(until, calendar.quiet_until());
      time += customers_.next_gap();
      if (time >= quiet_until || handled == most) {
        port_.schedule_at(time, EventKind::kDemand);
        return handled;
      }
      calendar.advance_to(time);
    }
  }

  void draw_on(Site& supplier) { supplier_ = &supplier; }

  Tally take_tally();

 private:
  /// Part of the backlog, owed to another site or, if there is none, to customers.
  struct Claim {
    Site* site;
    Quantity units;
  };

  struct Outages {
    Draws uptimes;
    Draws downtimes;
    bool broken = false;         // by these two, and not by a shock
    int causes = 0;              // of being down
    std::vector<Quantity> held;  // shipments
    EventKind job = EventKind::kUnitMade;
    double work_time = 0;  // when the job ends; while down, how much of it is left
    std::optional<engine::EventId> work;
  };

  // Returns whether it may have scheduled something.
  bool take_step(double now) {
    if (has_states_) {
      const Step step = customers_.step();
      if (step.state != state_) change_state(step.state);
      if (!step.demand) return look(false);
    }
    const Quantity size = customers_.size();
    const Quantity served = std::min(size, stock_.on_hand());
    tally_.demanded += static_cast<double>(size);
    if (shelf_) shelf_->issue(served, port_);
    withdraw(lost_sales_ ? served : size, now);
    record("demand", size);
    if (claims_ && !lost_sales_ && size > served) claims_->push_back({nullptr, size - served});
    if (instant_supply_) [[unlikely]] {
      await_supply(size - served, unsettled_);
    } else {
      fall_short(size - served);
    }
    return look(size > 0) || instant_supply_;
  }

  bool look(bool ends_wait) {
    if (position_ > trigger_) [[likely]] {
      return false;
    }
    review(ends_wait);
    return true;
  }

  void withdraw(Quantity units, double now) {
    stock_.change(-units, now, tally_);
    position_ -= units;
  }

  void fall_short(Quantity units) {
    tally_.short_units += static_cast<double>(units);
    if (trace_ != nullptr && units > 0) [[unlikely]] {
      write_row(lost_sales_ ? "lost" : "backordered", units);
    }
  }

  void record(std::string_view event, Quantity quantity) const {
    if (trace_ != nullptr) [[unlikely]] {
      write_row(event, quantity);
    }
  }

  // site.cpp: the stock
  void handle_other(const Event& event);
  void stock_up();
  void receive(Quantity units, std::string_view event);
  void expire(const Event& event);
  void write_off(Quantity units);
  void await_supply(Quantity lacking, Quantity& unsettled);
  void settle();
  void write_row(std::string_view event, Quantity quantity) const;

  // site_ordering.cpp: the rule and the source
  engine::EventId schedule(double delay, EventKind kind, Quantity quantity = 0) const;
  void arm();
  void change_state(std::size_t state);
  void review_on_schedule(Quantity number);
  void update_profile();
  [[nodiscard]] Decision decide(bool waited) const;
  void review(bool ends_wait);
  void place_order(Quantity quantity);
  void start_machine(Quantity quantity);
  void finish_unit();

  // site_supply.cpp: other sites, and outages
  void take_order(Site& from, Quantity units);
  void serve_claims(Quantity units);
  [[nodiscard]] Quantity requests_among_last(Quantity units) const;
  void dispatch(Quantity units);
  void work(double time, EventKind kind);
  void switch_supply();
  void change_outage_causes(int by);
  void take_shock(bool ending);

  Stock stock_;
  Quantity position_;
  Quantity trigger_ = 0;  // out of reach between periodic reviews, and while a machine runs
  Tally tally_;
  Port port_;
  const TraceSink* trace_;
  std::unique_ptr<Shelf> shelf_;
  std::unique_ptr<std::deque<Claim>> claims_;  // in order of arrival; only at a supplier
  bool lost_sales_;
  bool instant_supply_;
  bool has_states_;
  Customers customers_;
  std::size_t state_;
  const Blueprint* blueprint_;
  std::unique_ptr<const OrderRule> own_rule_;
  const OrderRule* rule_;
  Draws lead_times_;
  Draws production_times_;
  Draws setup_times_;
  Quantity left_to_make_ = 0;  // positive while a machine runs
  Quantity unsettled_ = 0;
  Quantity unsettled_orders_ = 0;
  Site* supplier_ = nullptr;
  Level owed_;
  Level waiting_;
  std::unique_ptr<Outages> outages_;
  std::optional<engine::EventId> wait_;
  std::vector<Quantity> profile_;  // as in Situation; empty unless the rule needs it
  std::int64_t copy_;
  const Shock* shock_;
};

}  // namespace stockproof::detail
