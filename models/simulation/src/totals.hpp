#pragma once

// How sites' tallies become the engine's totals, and its estimates become metrics.

#include <cstddef>
#include <span>

#include "blueprint.hpp"
#include "stockproof/engine/model.hpp"
#include "stockproof/simulate.hpp"
#include "tally.hpp"

namespace stockproof::detail {

/// Fills in the model's totals, measures, target and watched totals.
void describe_totals(const Scenario& scenario, engine::Model& model);

/// Adds the tally of all copies of the node at `index` to that node's totals and the system's.
void add_tally(const Tally& tally, const Blueprint& blueprint, std::size_t index,
               std::span<double> totals);

void assign_metrics(const Scenario& scenario, std::span<const Estimate> estimates,
                    Simulation& simulation);

}  // namespace stockproof::detail
