#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "stockproof/engine/experiment.hpp"
#include "stockproof/metrics.hpp"
#include "stockproof/scenario.hpp"

namespace stockproof {

using engine::Estimate;

/// The estimates of a run, its settings, and how far they can be trusted.
struct Simulation {
  Metrics<Estimate> metrics;  ///< of the whole system
  std::vector<NodeMetrics<Estimate>> nodes;
  Metric target = Metric::kCost;  ///< what `run.precision` applies to
  engine::Plan run;
  engine::Diagnosis diagnosis;
  std::uint64_t events = 0;
  std::vector<std::string> notes;  ///< whatever limits trust in the figures, in words
  std::string kernel;              ///< the shortcut that ran, or empty for the general simulator
  /// Of the whole system, if anything varies by period or there is a planning horizon.
  std::vector<PeriodMetrics<Estimate>> by_period;
};

/// Estimates every metric, with a 95% interval. Throws InputError, or NoAnswer if the run ended
/// before it measured anything.
Simulation simulate(const Scenario& scenario, const engine::Control& control = {});

namespace detail {

/// As `simulate`, less the metrics by period, which take time to gather.
Simulation simulate_overall(const Scenario& scenario, const engine::Control& control = {});

/// The same as `simulate`, but every metric aims at the requested precision for as long as that is
/// quick.
Simulation simulate_thoroughly(const Scenario& scenario, const engine::Control& control = {});

}  // namespace detail
}  // namespace stockproof
