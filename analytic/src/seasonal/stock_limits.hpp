#pragma once

#include "seasonal/seasons.hpp"

namespace stockproof::detail {

struct StockLimit {
  Quantity units = 0;
  bool is_proven = true;  ///< some optimal policy never passes it
};

/// Each of these throws NoFiniteOptimum if more stock is never worse.
/// On the position after an order, for stock that keeps.
StockLimit highest_position(const Seasons& seasons);
/// On an order, for a fixed shelf life.
StockLimit largest_fresh_order(const Seasons& seasons);

}  // namespace stockproof::detail
