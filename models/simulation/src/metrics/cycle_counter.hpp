#pragma once

#include "metrics/tally.hpp"
#include "stockproof/distribution.hpp"

namespace stockproof::detail {

/// Tallies a stock point's replenishment cycles. A delivery ends one, unless another has just done
/// so at the same instant.
class CycleCounter {
 public:
  void lose_sales(Quantity units) { lost_ |= units; }

  /// Before the units clear any of the backlog.
  void deliver(bool has_backlog, double now, Tally& tally) {
    if (now == delivered_at_) return;
    delivered_at_ = now;
    ++tally.cycles;
    tally.short_cycles += static_cast<double>((lost_ | static_cast<Quantity>(has_backlog)) != 0);
    lost_ = 0;
  }

 private:
  double delivered_at_ = -1;
  Quantity lost_ = 0;  // only whether it is 0 matters
};

}  // namespace stockproof::detail
