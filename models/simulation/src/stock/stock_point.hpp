#pragma once

#include <string_view>

#include "allocation/backorder_queue.hpp"
#include "metrics/cycle_counter.hpp"
#include "metrics/tally.hpp"
#include "stock/stock.hpp"
#include "stockproof/trace.hpp"

namespace stockproof::detail {

/// One copy of a node. It meets demands and requests from its stock, and keeps the tally of them.
class StockPoint {
 public:
  StockPoint(const NodeModel& model, Index copy, Index number, const Streams& streams,
             Calendar& calendar, const TraceSink* trace);

  [[nodiscard]] const NodeModel& model() const { return *model_; }
  [[nodiscard]] const Stock& stock() const { return stock_; }
  [[nodiscard]] const BackorderQueue& backorders() const { return backorders_; }
  [[nodiscard]] const Tally& tally() const { return tally_; }
  Tally& tally() { return tally_; }
  /// Customers' units that may yet be served by supply at this very instant.
  [[nodiscard]] Quantity unsettled_demand() const { return unsettled_demand_; }

  void meet_demand(Quantity size);
  /// Returns the units that can leave at once. The rest are backordered.
  Quantity meet_request(Index link, Quantity units);
  /// At its shortage event. Returns whether that changed the position.
  bool settle_shortage();

  /// Units that were on order before the start.
  void await(Quantity units) { stock_.order(units); }
  void order(Quantity units);

  /// Takes units that were on order, and calls `ship(link, units)` for each that was waiting.
  template <class Ship>
  void receive(Quantity units, std::string_view event, Ship ship) {
    cycles_.deliver(stock_.backlog() > 0, calendar_->now(), tally_);
    const Quantity cleared = stock_.receive(units);
    record(event, units);
    backorders_.allocate(cleared, calendar_->now(), ship);
  }

  /// Each of these returns whether any stock was lost.
  bool expire();
  bool lose_share(double share);

  [[nodiscard]] bool is_traced() const { return trace_ != nullptr; }
  /// Writes a row of the trace, if there is one.
  void record(std::string_view event, Quantity quantity = 0) const {
    if (is_traced()) write_row(event, quantity);
  }

  /// Brings the areas in the tally up to the present.
  void tally_areas();

 private:
  [[nodiscard]] bool has(Feature feature) const { return model_->features.has(feature); }
  void backorder(Index creditor, Quantity units);
  void postpone_shortage(Quantity units, Quantity& unsettled);
  void count_shortage(Quantity units);
  bool count_waste(Quantity units);
  void write_row(std::string_view event, Quantity quantity) const;

  const NodeModel* model_;
  Index copy_;
  const Calendar* calendar_;
  const TraceSink* trace_;
  Stock stock_;
  BackorderQueue backorders_;
  Tally tally_;
  CycleCounter cycles_;
  Quantity unsettled_demand_ = 0;
  Quantity unsettled_requests_ = 0;
  Timer shortage_;
};

}  // namespace stockproof::detail
