#pragma once

// Tallies that are kept for each period of a timetable. They are priced at that period's costs, and
// give the metrics by period.

#include <span>

#include "metrics/tally.hpp"
#include "network_model.hpp"
#include "stockproof/engine/model.hpp"
#include "stockproof/simulate.hpp"

namespace stockproof::detail {

/// As `add_tally`, for one of the network's `tallies`.
void add_period_tally(const Tally& tally, const NetworkModel& network, std::size_t node,
                      std::size_t period, std::span<double> totals);

/// Each period's share of the time between two readings of the totals.
void add_period_times(const NetworkModel& network, double from, double to,
                      std::span<double> totals);

/// Whether a reading of the totals is the one that ends a planning horizon.
inline bool ends_horizon(const NodeModel& model, double from, double to) {
  const std::optional<double>& horizon = model.node->planning_horizon;
  return horizon && from < *horizon && to >= *horizon;
}

/// Of all kinds, for one path.
std::size_t total_count_of(const NetworkModel& network);

/// Their totals and measures follow all the others.
void describe_period_totals(const NetworkModel& network, engine::Model& model);
void assign_period_metrics(const NetworkModel& network, std::span<const Estimate> estimates,
                           Simulation& simulation);

}  // namespace stockproof::detail
