#pragma once

#include <algorithm>
#include <memory>
#include <utility>

#include "network_model.hpp"

namespace stockproof::detail {

/// A shelf that hears of sales only when units come or expire.
class LazyShelf {
 public:
  LazyShelf(const NodeModel& model, const Streams& streams)
      : shelved_(std::max<Quantity>(model.initial_stock, 0)),
        shelf_(model.shelf ? model.shelf(streams.key(Purpose::kLives)) : nullptr) {
    if (shelf_) time_ = shelf_->receive_initial(model.node->initial, shelved_);
  }

  /// Null for stock that keeps.
  [[nodiscard]] Shelf* get() const { return shelf_.get(); }
  /// Of the next expiry.
  [[nodiscard]] double time() const { return time_; }

  /// `Kind` is the shelf's own class where that is known, so that its code can be inlined. `net` is
  /// the stock before the delivery.
  template <class Kind = Shelf>
  void receive(Quantity net, Quantity units, double now) {
    if (net + units <= 0) return;
    const Quantity fresh = std::min(units, net + units);
    time_ = after_sales<Kind>(net).receive(fresh, now);
    shelved_ += fresh;
  }

  /// Returns the units lost.
  template <class Kind = Shelf>
  Quantity expire(Quantity net, double now) {
    const Expiry expiry = after_sales<Kind>(net).expire(now);
    time_ = expiry.next;
    shelved_ -= expiry.units;
    return expiry.units;
  }

  template <class Kind = Shelf>
  Kind& after_sales(Quantity net) {
    auto& shelf = static_cast<Kind&>(*shelf_);
    const Quantity on_hand = std::max<Quantity>(net, 0);
    shelf.issue(std::exchange(shelved_, on_hand) - on_hand);
    return shelf;
  }

 private:
  double time_ = kNever;
  Quantity shelved_;
  std::unique_ptr<Shelf> shelf_;
};

}  // namespace stockproof::detail
