#pragma once

#include <array>

namespace stockproof::detail {

/// What a stock point has accrued over a stretch of time. Customers demand; other points request.
struct Tally {
  double on_hand_area = 0;
  double backlog_area = 0;
  double demanded = 0;
  double short_units = 0;
  double orders = 0;
  double units_ordered = 0;
  double wasted = 0;
  double reviews = 0;
  double requested = 0;
  double short_requests = 0;
  double owed_area = 0;     ///< the part of the backlog that other points wait for
  double waiting_area = 0;  ///< of this point's units ordered but not yet sent
  double demand_control = 0;
  double supply_control = 0;
  double cycles = 0;        ///< the instants at which units were delivered
  double short_cycles = 0;  ///< those that found a backlog, or a sale lost since the one before
  double left_at_end = 0;   ///< on hand at the end of a planning horizon

  Tally& operator+=(const Tally& other) {
    for (const auto field : kFields) this->*field += other.*field;
    return *this;
  }

  static constexpr std::array kFields{
      &Tally::on_hand_area,   &Tally::backlog_area,   &Tally::demanded,  &Tally::short_units,
      &Tally::orders,         &Tally::units_ordered,  &Tally::wasted,    &Tally::reviews,
      &Tally::requested,      &Tally::short_requests, &Tally::owed_area, &Tally::waiting_area,
      &Tally::demand_control, &Tally::supply_control, &Tally::cycles,    &Tally::short_cycles,
      &Tally::left_at_end};
};

static_assert(sizeof(Tally) == Tally::kFields.size() * sizeof(double), "a field is not listed");

}  // namespace stockproof::detail
