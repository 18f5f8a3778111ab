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
};

/// Estimates every metric, with a 95% interval. Throws InputError, or NoAnswer if the run ended
/// before it measured anything.
Simulation simulate(const Scenario& scenario, const engine::Control& control = {});

namespace detail {

/// The same, but every metric aims at the requested precision for as long as that is quick.
Simulation simulate_thoroughly(const Scenario& scenario, const engine::Control& control = {});

}  // namespace detail
}  // namespace stockproof
