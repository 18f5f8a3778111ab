#pragma once

#include <algorithm>
#include <cstddef>
#include <limits>

#include "metrics/level.hpp"
#include "ring.hpp"
#include "world/calendar.hpp"

namespace stockproof::detail {

/// Who waits for a stock point's backlog. They are served first come, first served.
class BackorderQueue {
 public:
  /// Any other creditor is a link.
  static constexpr Index kCustomers = std::numeric_limits<Index>::max();

  struct Backorder {
    Index creditor;
    Quantity units;
  };

  [[nodiscard]] const Ring<Backorder>& entries() const { return entries_; }
  [[nodiscard]] Quantity owed_to_links() const { return owed_to_links_.units(); }

  void add(Index creditor, Quantity units, double now) {
    if (creditor != kCustomers) {
      owed_to_links_.change(units, now);
    } else if (!entries_.empty() && entries_.back().creditor == kCustomers) {
      entries_.back().units += units;  // so that a long backlog takes no more memory
      return;
    }
    entries_.push_back({creditor, units});
  }

  /// Shares out units that it is owed, and calls `ship(link, units)` for each link's part.
  template <class Ship>
  void allocate(Quantity units, double now, Ship ship) {
    while (units > 0) {
      Backorder& first = entries_.front();
      const Backorder part{first.creditor, std::min(units, first.units)};
      units -= part.units;
      first.units -= part.units;
      if (first.units == 0) entries_.pop_front();
      if (part.creditor == kCustomers) continue;
      owed_to_links_.change(-part.units, now);
      ship(part.creditor, part.units);
    }
  }

  /// Of the units that joined last, how many are owed to links.
  [[nodiscard]] Quantity links_share_of_last(Quantity units) const {
    Quantity share = 0;
    for (std::size_t left = entries_.size(); units > 0;) {
      const Backorder& entry = entries_[--left];
      const Quantity part = std::min(units, entry.units);
      if (entry.creditor != kCustomers) share += part;
      units -= part;
    }
    return share;
  }

  double take_owed_area(double now) { return owed_to_links_.take_area(now); }

 private:
  Ring<Backorder> entries_;
  Level owed_to_links_;
};

}  // namespace stockproof::detail
