// Under FIFO, units leave in the order that they came, whether they are sold or expire. So one
// number describes the future: how many have gone from the front of the line. A demand raises it,
// under lost sales to no more than the units that have come. An expiry raises it to the end of the
// lot that expires.

#include "projection/projection.hpp"

#include <algorithm>

#include "stockproof/detail/periods.hpp"

namespace stockproof::detail {

Projection::Projection(const Node& node)
    : lead_time_(lead_time_of(node)),
      slack_(has_periods(node) ? 0 : 1e-6 * lead_time_),
      life_(shelf_life_of(node)),
      lead_time_demand_(unit_rate(node.demand) * lead_time_),
      mean_demand_(features_of(node).has(Feature::kDemandSchedule)
                       ? std::make_shared<MeanDemand>(node.demand)
                       : nullptr),
      loses_(node.shortage == Shortage::kLost),
      is_lifo_(node.shelf_life && node.issue == Issue::kLifo),
      tables_(lead_time_ > 0 && (loses_ || node.shelf_life) ? std::make_shared<DemandTables>(node)
                                                            : nullptr),
      gone_(tables_ ? tables_->step() : 1) {}

double Projection::expected_stock(const Observation& seen) {
  now_ = seen.time;
  if (mean_demand_) lead_time_demand_ = mean_demand_->between(now_, now_ + lead_time_);
  const auto net = static_cast<double>(seen.net);
  if (!tables_) {
    double stock = net - lead_time_demand_;
    for (const Lot& lot : seen.due)
      stock += is_in_time(lot.wait) ? static_cast<double>(lot.units) : 0;
    return stock;
  }
  arrivals_.clear();
  expiries_.clear();
  const double on_hand = is_lifo_ ? units_that_last(seen.on_shelf) : std::max(net, 0.0);
  const double line = line_up(seen, on_hand);
  if (loses_) {
    if (!expiries_.empty() && expiries_.back().units == line) return 0;
    follow(0, on_hand, ticks_until(lead_time_));
    return line - gone_.mean();
  }
  const double backlog = on_hand - net;
  const double waste = expiries_.empty() ? 0 : follow(backlog, on_hand, expiries_.back().time);
  return line - backlog - lead_time_demand_ - waste;
}

// The slack is for the rounding of a clock in continuous time.
bool Projection::is_in_time(double wait) const {
  return wait <= lead_time_ + slack_;
}

// Under LIFO no unit is affected by older ones. Those that last until the order comes are the
// newest, so they can be followed as if there were no others and nothing expired.
double Projection::units_that_last(std::span<const Lot> on_shelf) const {
  double units = 0;
  for (const Lot& lot : on_shelf)
    units += is_in_time(lot.wait) ? 0 : static_cast<double>(lot.units);
  return units;
}

double Projection::line_up(const Observation& seen, double on_hand) {
  double line = 0;
  for (const Lot& lot : seen.on_shelf) {
    if (is_lifo_ || !is_in_time(lot.wait)) break;
    line += static_cast<double>(lot.units);
    expiries_.push_back({ticks_until(lot.wait), line});
  }
  line = on_hand;
  for (const Lot& lot : seen.due) {
    if (!is_in_time(lot.wait)) break;
    const bool expires = is_in_time(lot.wait + life_);
    if (is_lifo_ && expires) continue;
    line += static_cast<double>(lot.units);
    arrivals_.push_back({ticks_until(lot.wait), line});
    if (expires) expiries_.push_back({ticks_until(lot.wait + life_), line});
  }
  return line;
}

Ticks Projection::ticks_until(double wait) const {
  return tables_->ticks_after(now_, std::min(wait, lead_time_));
}

double Projection::follow(double gone, double on_hand, Ticks end) {
  gone_.start_at(gone);
  // With backorders only the waste is wanted, and past the last lot to expire there is none.
  double most = loses_ ? on_hand : expiries_.back().units + 2 * tables_->step();
  auto arrival = loses_ ? arrivals_.begin() : arrivals_.end();
  auto expiry = expiries_.begin();
  double waste = 0;
  Ticks now = 0;
  do {
    const Ticks next = std::min(arrival == arrivals_.end() ? end : arrival->time,
                                expiry == expiries_.end() ? end : expiry->time);
    pass(now, next, most);
    now = next;
    for (; expiry != expiries_.end() && expiry->time <= now; ++expiry) {
      if (expiry->units < most) {
        waste += gone_.raise_to(expiry->units);
      } else {
        gone_.start_at(most);
      }
    }
    for (; arrival != arrivals_.end() && arrival->time <= now; ++arrival) most = arrival->units;
  } while (now < end);
  return waste;
}

void Projection::pass(Ticks from, Ticks to, double most) {
  while (from < to) {
    const Ticks part = std::min(to - from, tables_->longest());
    const Ticks first = static_cast<Ticks>(now_) + from;
    const Ticks key = tables_->key_of_stretch(first, part);
    auto used = std::ranges::lower_bound(used_tables_, key, {}, &UsedTable::key);
    if (used == used_tables_.end() || used->key != key)
      used = used_tables_.insert(used, {key, &tables_->over(first, part)});
    gone_.add(*used->table, most);
    from += part;
  }
}

}  // namespace stockproof::detail
