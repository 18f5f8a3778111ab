#pragma once

#include <cstdint>
#include <vector>

#include "sample.hpp"
#include "stockproof/engine/model.hpp"
#include "work_meter.hpp"

namespace stockproof::engine::detail {

/// What one long path, on streams of its own, shows of how a model settles.
struct Pilot {
  bool settled = false;
  bool drifting = false;
  double warmup = 0;
  double event_rate = 0;
  double measured_from = 0;
  std::vector<Sample> batches;  ///< a few long ones, from `measured_from` on, over all its paths
};

/// Doubles the path's length until every watched total settles, or `max_events` are used.
Pilot run_pilot(const Model& model, std::uint64_t seed, std::uint64_t max_events, WorkMeter& meter);

}  // namespace stockproof::engine::detail
