#pragma once

// How the tallies of stock points become the engine's totals, and its estimates become metrics.

#include <span>

#include "demand/customers.hpp"
#include "metrics/tally.hpp"
#include "network_model.hpp"
#include "random/draws.hpp"
#include "stockproof/engine/model.hpp"
#include "stockproof/simulate.hpp"

namespace stockproof::detail {

/// Adds the control variates to a tally whose stretch of time ends now, and starts it afresh.
/// Either source may be null.
Tally close_tally(Tally& tally, const NodeModel& model, double now, Customers* customers,
                  Draws* supply_times);

/// Adds the tally of all the copies of one node to that node's totals and to the system's.
void add_tally(const Tally& tally, const NetworkModel& network, std::size_t node,
               std::span<double> totals);

/// The same for every node, given the tally of each stock point.
template <class TakeTally>
void add_tallies(const NetworkModel& network, std::span<double> totals, TakeTally take_tally) {
  for (std::size_t node = 0; node < network.nodes.size(); ++node) {
    Tally tally;
    for (Index copy = 0; copy < network.nodes[node].copies; ++copy)
      tally += take_tally(network.nodes[node].first_point + copy);
    add_tally(tally, network, node, totals);
  }
}

/// Fills in the model's totals, measures, target and watched totals.
void describe_totals(const Scenario& scenario, engine::Model& model);

void assign_metrics(const Scenario& scenario, std::span<const Estimate> estimates,
                    Simulation& simulation);

}  // namespace stockproof::detail
