#pragma once

#include <algorithm>
#include <memory>

#include "metrics/level.hpp"
#include "network_model.hpp"
#include "world/calendar.hpp"

namespace stockproof::detail {

/// What one stock point holds, owes and awaits.
class Stock {
 public:
  Stock(const NodeModel& model, const Streams& streams, Calendar& calendar, Index point)
      : calendar_(&calendar),
        on_hand_(std::max<Quantity>(model.initial_stock, 0)),
        backlog_(std::max<Quantity>(-model.initial_stock, 0)),
        shelf_(model.shelf ? model.shelf(streams.key(Purpose::kLives)) : nullptr),
        expiry_(calendar, {EventKind::kExpiry, point}) {
    if (shelf_) expiry_.set(shelf_->receive_initial(model.node->initial, on_hand()));
  }

  [[nodiscard]] Quantity on_hand() const { return on_hand_.units(); }
  [[nodiscard]] Quantity backlog() const { return backlog_.units(); }
  [[nodiscard]] Quantity on_order() const { return on_order_; }
  [[nodiscard]] Quantity net() const { return on_hand() - backlog(); }
  [[nodiscard]] Quantity position() const { return net() + on_order_; }
  /// Null for stock that keeps.
  [[nodiscard]] const Shelf* shelf() const { return shelf_.get(); }

  /// Takes as many of the units as are on hand, and returns that number.
  Quantity issue(Quantity wanted) {
    const Quantity units = std::min(wanted, on_hand());
    on_hand_.change(-units, calendar_->now());
    if (shelf_) shelf_->issue(units);
    return units;
  }

  void backorder(Quantity units) { backlog_.change(units, calendar_->now()); }
  void order(Quantity units) { on_order_ += units; }

  /// Units that were on order. They clear the backlog first, and it returns how many did.
  Quantity receive(Quantity units) {
    const Quantity cleared = std::min(units, backlog());
    on_order_ -= units;
    if (cleared > 0) backlog_.change(-cleared, calendar_->now());
    on_hand_.change(units - cleared, calendar_->now());
    if (shelf_ && units > cleared) expiry_.set(shelf_->receive(units - cleared, calendar_->now()));
    return cleared;
  }

  /// At its expiry event. Returns the units lost, which may be none.
  Quantity expire() {
    const Expiry expiry = shelf_->expire(calendar_->now());
    on_hand_.change(-expiry.units, calendar_->now());
    expiry_.mark_done();
    expiry_.set(expiry.next);
    return expiry.units;
  }

  double take_on_hand_area() { return on_hand_.take_area(calendar_->now()); }
  double take_backlog_area() { return backlog_.take_area(calendar_->now()); }

 private:
  const Calendar* calendar_;
  Level on_hand_;
  Level backlog_;
  Quantity on_order_ = 0;
  std::unique_ptr<Shelf> shelf_;
  Timer expiry_;
};

}  // namespace stockproof::detail
