#pragma once

#include "demand/arrival_process.hpp"
#include "stockproof/detail/simulator.hpp"

namespace stockproof::detail {

/// Rewrites blocks of demand so that more comes during a shock.
class Surge {
 public:
  Surge(const Shock& shock, bool in_periods, const engine::StreamKey& key)
      : shock_(shock), in_periods_(in_periods), stream_(key) {}

  void apply(ArrivalBlock& block);

 private:
  [[nodiscard]] double hastened(double time) const;

  const Shock& shock_;
  bool in_periods_;
  engine::RandomStream stream_;
  double time_ = 0;  // of the last step, had there been no shock
};

}  // namespace stockproof::detail
