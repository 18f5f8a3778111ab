#include "stock/stock_point.hpp"

#include <algorithm>
#include <utility>

namespace stockproof::detail {

StockPoint::StockPoint(const NodeModel& model, Index copy, Index number, const Streams& streams,
                       Calendar& calendar, const TraceSink* trace)
    : model_(&model),
      copy_(copy),
      calendar_(&calendar),
      trace_(trace),
      stock_(model, streams, calendar, number),
      shortage_(calendar, {EventKind::kShortage, number}) {
  if (stock_.backlog() > 0) backorders_.add(BackorderQueue::kCustomers, stock_.backlog(), 0);
}

void StockPoint::meet_demand(Quantity size) {
  tally_.demanded += static_cast<double>(size);
  const Quantity lacking = size - stock_.issue(size);
  if (lacking > 0 && !has(Feature::kLostSales)) backorder(BackorderQueue::kCustomers, lacking);
  record("demand", size);
  if (lacking == 0) return;
  if (has(Feature::kInstantSupply)) return postpone_shortage(lacking, unsettled_demand_);
  count_shortage(lacking);
}

Quantity StockPoint::meet_request(Index link, Quantity units) {
  tally_.requested += static_cast<double>(units);
  const Quantity served = stock_.issue(units);
  if (const Quantity lacking = units - served; lacking > 0) {
    backorder(link, lacking);
    if (has(Feature::kInstantSupply)) {
      postpone_shortage(lacking, unsettled_requests_);
    } else {
      tally_.short_requests += static_cast<double>(lacking);
    }
  }
  record("request", units);
  return served;
}

void StockPoint::backorder(Index creditor, Quantity units) {
  stock_.backorder(units);
  backorders_.add(creditor, units, calendar_->now());
}

// What supply brings at the same instant is served at once, so the count must wait for it.
void StockPoint::postpone_shortage(Quantity units, Quantity& unsettled) {
  unsettled += units;
  shortage_.set(calendar_->now());
}

bool StockPoint::settle_shortage() {
  shortage_.mark_done();
  const bool loses = has(Feature::kLostSales);
  const Quantity demand = std::exchange(unsettled_demand_, 0);
  // First come, first served: this instant's backorders are at the back of whatever is left.
  const Quantity unmet =
      std::min(std::exchange(unsettled_requests_, 0) + (loses ? 0 : demand), stock_.backlog());
  const Quantity unmet_requests = backorders_.links_share_of_last(unmet);
  tally_.short_requests += static_cast<double>(unmet_requests);
  const Quantity served = loses ? stock_.issue(demand) : 0;
  if (served == 0) {
    count_shortage(loses ? demand : unmet - unmet_requests);
    return false;
  }
  record("served", served);
  // The sale may set off another order, which also comes at once.
  if (served < demand) postpone_shortage(demand - served, unsettled_demand_);
  return true;
}

void StockPoint::count_shortage(Quantity units) {
  tally_.short_units += static_cast<double>(units);
  if (has(Feature::kLostSales)) cycles_.lose_sales(units);
  if (units > 0) record(has(Feature::kLostSales) ? "lost" : "backordered", units);
}

void StockPoint::order(Quantity units) {
  tally_.units_ordered += static_cast<double>(units);
  stock_.order(units);
}

bool StockPoint::expire() {
  return count_waste(stock_.expire());
}

bool StockPoint::lose_share(double share) {
  return count_waste(stock_.issue(to_quantity(share * static_cast<double>(stock_.on_hand()))));
}

bool StockPoint::count_waste(Quantity units) {
  tally_.wasted += static_cast<double>(units);
  if (units > 0) record("expired", units);
  return units > 0;
}

void StockPoint::tally_areas() {
  tally_.on_hand_area = stock_.take_on_hand_area();
  tally_.backlog_area = stock_.take_backlog_area();
  tally_.owed_area = backorders_.take_owed_area(calendar_->now());
}

void StockPoint::write_row(std::string_view event, Quantity quantity) const {
  (*trace_)({calendar_->now(), model_->node->id, copy_, event, quantity, stock_.on_hand(),
             stock_.backlog(), stock_.on_order()});
}

}  // namespace stockproof::detail
