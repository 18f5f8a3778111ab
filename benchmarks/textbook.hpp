#pragma once

#include <cstdint>

namespace stockproof::bench {

struct TextbookResult {
  double cost = 0;
  double fill_rate = 0;
  std::int64_t demands = 0;
};

/// examples/reorder-quantity.json, simulated the way a first course would: the yardstick for speed.
TextbookResult textbook_reorder_quantity(double horizon, std::uint64_t seed);

}  // namespace stockproof::bench
