#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "demand/customers.hpp"
#include "policies/controller.hpp"
#include "stock/stock_point.hpp"
#include "stockproof/detail/simulator.hpp"
#include "supply/availability.hpp"
#include "supply/link.hpp"
#include "supply/machine.hpp"
#include "world/audit.hpp"
#include "world/period_clock.hpp"

namespace stockproof::detail {

/// The general simulator: one sample path of any scenario, one event at a time. It defines what a
/// scenario means. Each part keeps its own state, and the world passes things between them.
class World final : public engine::Replication {
 public:
  /// The network and the sink must outlive it.
  World(const NetworkModel& network, const PathKey& key, std::optional<Shock> shock,
        const TraceSink* trace);
  World(const World&) = delete;
  World& operator=(const World&) = delete;
  ~World() override = default;

  std::uint64_t advance(double until, std::uint64_t max_events) override;
  [[nodiscard]] double now() const override { return std::max(calendar_.now(), reached_); }
  void take_totals(std::span<double> totals) override;

  /// `advance` stops early at a review that a batch policy is to decide. A WorldBatch then reads
  /// the stock point, and answers.
  [[nodiscard]] std::optional<Index> open_review() const { return open_review_; }
  void read(StockField field, std::span<Quantity> values) const;
  void answer_review(Quantity units);

 private:
  /// The parts that serve a stock point. It has a link or a machine.
  struct Connections {
    std::optional<Index> link;
    std::optional<Index> machine;
    std::optional<Index> availability;
  };

  // world.cpp: building the world, and reading it
  void add_stock_point(const Place& place, const PathKey& key, const TraceSink* trace);
  Tally take_tally(Index point);
  void close_period_tallies();
  void take_period_totals(std::span<double> totals);
  void audit_from(Index point) const;

  // events.cpp: what each event does
  [[gnu::always_inline]] inline void handle(const Event& event);
  void on_period_end();
  void on_demand(Index point);
  void on_delivery(Link& link, Quantity units);
  void on_production(Index point);
  void on_periodic_review(Index point);
  void on_expiry(Index point);
  void on_outage(Index point);
  void on_shock(Index point);
  void on_supply_change(Index point);
  [[gnu::always_inline]] inline void review(Index point, bool ends_delay);
  void place_order(Index point, Quantity units);
  void ship(Index link, Quantity units);
  void receive(Index point, Quantity units, std::string_view event);
  [[nodiscard]] Index point_of(const Event& event) const;
  [[nodiscard]] bool is_producing(Index point) const;

  const NetworkModel& network_;
  std::optional<Shock> shock_;
  Calendar calendar_;
  PeriodClock periods_;
  double reached_ = 0;  // the end of a horizon, which the calendar stops just short of
  double read_at_ = 0;  // when the totals were last taken
  std::vector<Tally> period_tallies_;  // by period and then by node, if there is a timetable
  // These four have an entry for each stock point.
  std::vector<StockPoint> points_;
  std::vector<Customers> customers_;
  std::vector<Controller> controllers_;
  std::vector<Connections> connections_;
  std::vector<Link> links_;
  std::vector<Machine> machines_;
  std::vector<Availability> availabilities_;
  std::optional<Index> open_review_;
  Audit audit_;
  // In periods, an expiry that finds nothing is not counted, as it is only the shelf's way of
  // working.
  std::uint64_t idle_expiries_ = 0;
};

}  // namespace stockproof::detail
