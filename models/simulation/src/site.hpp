#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <string_view>
#include <vector>

#include "agenda.hpp"
#include "blueprint.hpp"
#include "customers.hpp"
#include "parts.hpp"
#include "ring.hpp"
#include "shelves/fifo_shelf.hpp"
#include "stock.hpp"
#include "stockproof/engine/detail/tournament.hpp"
#include "stockproof/trace.hpp"
#include "tally.hpp"

namespace stockproof::detail {

/// Where a site stands in a network.
struct Place {
  engine::detail::Tournament* sites = nullptr;  ///< ranks those of its kind by their next events
  std::size_t number = 0;
  std::int64_t copy = 0;
};

/// One copy of a node: customers, stock, a rule and a source, joined by their events.
class alignas(64) Site {
 public:
  Site(const Blueprint& blueprint, const SiteStreams& streams, const Place& place,
       const TraceSink* trace, const Shock* shock);

  /// For a site that stands alone. Handles events before `until`, and stops soon after `most`.
  std::uint64_t run_alone(double until, std::uint64_t most);

  /// For a site in a network, at the `time` that it announced. Returns how many events it handled.
  std::uint64_t take_turn(double time, bool at_leaf);

  /// Tells the network when its next event is that another site might notice.
  void announce() const;

  /// Handles the events before `until`, which is no later than the time that it announced.
  std::uint64_t catch_up(double until);

  /// A large network fetches a site from memory before its turn, and then its next demands.
  void prefetch() const;
  void prefetch_demands() const { customers_.prefetch(); }

  [[nodiscard]] double now() const { return now_; }
  void draw_on(Site& supplier) { supplier_ = &supplier; }

  /// `now` is no earlier than its last event.
  Tally take_tally(double now);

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
    double work_time = 0;        // when the job ends; while down, how much of it is left
  };

  // The common events make this test themselves, and have `review` inlined.
  [[gnu::noinline, gnu::flatten]] void look(bool ends_wait);

  template <Parts kMay>
  double next_supply_time() {
    return kMay.random_supply ? supply_times_.next() : supply_times_.constant();
  }

  // A review's instant has several events, and the first tallies the stock for them all.
  template <Parts kMay>
  void change_stock(Quantity by) {
    if (kMay.at_review) return stock_.set(stock_.net() + by);
    stock_.change(by, now_);
  }

  // The commonest shelf is called directly, so that it can be inlined.
  template <Parts kMay, class Use>
  auto with_shelf(Use use) {
    return kMay.reviews && fifo_shelf_ != nullptr ? use(*fifo_shelf_) : use(*shelf_);
  }

  template <Parts kMay = kAllParts>
  void withdraw(Quantity units) {
    change_stock<kMay>(-units);
    position_ -= units;
  }

  template <Parts kMay = kAllParts>
  void fall_short(Quantity units) {
    tally_.short_units += static_cast<double>(units);
    if (kMay.the_rest && trace_ != nullptr && units > 0) [[unlikely]] {
      write_row(lost_sales_ ? "lost" : "backordered", units, now_);
    }
  }

  template <Parts kMay = kAllParts>
  void record(std::string_view event, Quantity quantity) const {
    record<kMay>(event, quantity, now_);
  }
  template <Parts kMay = kAllParts>
  void record(std::string_view event, Quantity quantity, double time) const {
    if (kMay.the_rest && trace_ != nullptr) [[unlikely]] {
      write_row(event, quantity, time);
    }
  }

  // site_events.ipp: the order of events, and demand
  template <Parts kMay, Parts... kWider>
  std::uint64_t run_with_first_that_covers(double until, std::uint64_t most);
  template <Parts kMay, bool kHasRuns>
  [[gnu::noinline, gnu::flatten]] std::uint64_t run_with(double until, std::uint64_t most);
  template <Parts kMay>
  [[nodiscard]] double next_other() const;
  [[gnu::noinline, gnu::flatten]] std::uint64_t take_reviews(double until, std::uint64_t most);
  /// False if there is none before `until`.
  template <Parts kMay = kAllParts>
  bool handle_next(double until);
  [[gnu::noinline]] void handle_queued();
  template <Parts kMay = kAllParts>
  void take_demand();

  // site_quiet.ipp: runs of events that set off nothing
  /// How many units can be demanded quietly, at least. The position is above the trigger.
  template <Parts kMay>
  [[nodiscard]] Quantity quiet_room() const;
  template <Parts kMay, bool kWithDeliveries = false>
  std::uint64_t take_quiet_demands(double until);
  std::uint64_t run_machine_quietly(double until);

  // site_turns.ipp: in a network
  template <Parts kMay>
  [[gnu::noinline, gnu::flatten]] std::uint64_t take_turn_with(double time);
  template <Parts kMay>
  std::uint64_t catch_up_with(double until);
  template <Parts kMay>
  void announce_with() const;

  // site.cpp: the stock
  void stock_up();
  template <Parts kMay = kAllParts>
  void receive(Quantity units, std::string_view event);
  Quantity sold_since_shelved();
  template <Parts kMay>
  void expire();
  [[gnu::noinline]] void write_off(Quantity units);
  void await_supply(Quantity lacking, Quantity& unsettled);
  void settle();
  [[gnu::noinline]] void write_row(std::string_view event, Quantity quantity, double time) const;

  // site_ordering.ipp: the rule and the source
  [[nodiscard]] double after(double now, double delay) const;
  void arm();
  [[gnu::noinline]] void change_state(std::size_t state);
  template <Parts kMay = kAllParts>
  void review_on_schedule();
  [[gnu::noinline]] void update_profile();
  [[nodiscard]] Playbook::Play decide(bool waited) const;
  [[nodiscard, gnu::noinline]] Playbook::Play ask_rule(bool waited) const;
  template <Parts kMay = kAllParts>
  void review(bool ends_wait);
  template <Parts kMay = kAllParts>
  void place_order(Quantity quantity);
  [[gnu::noinline]] void start_machine(Quantity quantity);
  template <Parts kMay = kAllParts>
  void finish_work();
  [[gnu::noinline]] void finish_batch();

  // site_supply.ipp: other sites, and outages
  template <Parts kMay>
  void take_order(Site& from, Quantity units);
  template <Parts kMay>
  [[gnu::noinline, gnu::flatten]] void take_order_by_call(Site& from, Quantity units) {
    take_order<kMay>(from, units);
  }
  void serve_claims(Quantity units);
  [[gnu::noinline, gnu::flatten]] void dispatch_any(Quantity units, double now) {
    dispatch(units, now);
  }
  [[nodiscard]] Quantity requests_among_last(Quantity units) const;
  template <Parts kMay = kAllParts>
  void dispatch(Quantity units, double now);
  template <Parts kMay = kAllParts>
  void work(double time);
  void switch_supply();
  void change_outage_causes(int by);
  void take_shock(bool ending);

  // What most events touch comes first.
  double now_ = 0;
  double earliness_;  // 1 less the slack that wins ties
  Stock stock_;
  Quantity position_;
  Quantity trigger_ = 0;  // out of reach between periodic reviews, and while a machine runs
  bool lost_sales_;
  bool instant_supply_;
  bool has_machine_;
  bool has_reviews_;
  bool supplies_others_;
  bool setting_up_ = false;
  bool is_only_linked_ = false;  // it has no other part
  bool lags_ = false;
  bool has_quiet_deliveries_ = false;
  Agenda agenda_;
  const Blueprint* blueprint_;
  const TraceSink* trace_;
  std::unique_ptr<Shelf> shelf_;
  const Playbook* playbook_ = nullptr;  // for the present state
  Place place_;
  Site* supplier_ = nullptr;
  Level waiting_;
  std::unique_ptr<Outages> outages_;
  Draws supply_times_;             // lead times, or production times
  std::vector<Quantity> profile_;  // as in Situation; empty unless the rule needs it
  Tally tally_;
  Customers customers_;
  Quantity shelved_ = 0;       // what the shelf holds, as it hears of sales only when it must
  Quantity left_to_make_ = 0;  // positive while a machine runs
  Quantity unsettled_ = 0;
  Quantity unsettled_orders_ = 0;
  FifoShelf* fifo_shelf_;  // the shelf, if it is one
  double reviews_ = 0;
  double expected_until_ = 0;  // how far the tallies have counted the demand to expect
  const OrderRule* rule_;
  std::size_t state_ = 0;
  Level owed_;
  Ring<Claim> claims_;  // in order of arrival; only at a supplier
  Draws setup_times_;
  std::unique_ptr<const OrderRule> own_rule_;
  const Shock* shock_;
  Parts parts_;
};

}  // namespace stockproof::detail
