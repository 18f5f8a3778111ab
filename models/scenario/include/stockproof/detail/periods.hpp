#pragma once

#include <optional>

#include "stockproof/scenario.hpp"

// What a node's settings come to when time is counted in periods.

namespace stockproof::detail {

bool has_periods(const Node& node);

/// Whether its periods' quantities follow a hidden chain, and so are not independent.
bool has_hidden_states(const Node& node);

/// The quantity of a period that is picked at random.
Distribution mixture_over(const Schedule<Distribution>& quantities);

Demand hidden_state_demand(std::vector<Distribution> by_state, Matrix transitions);

/// The time between reviews, which is 1 by default under per_period demand. Empty if continuous.
std::optional<double> review_period(const Node& node);

/// A constant lead time, rounded up to whole periods.
std::optional<Quantity> lead_periods(const Node& node);

/// A fixed shelf life, rounded up to whole periods; 0 if stock keeps, and empty if the life is
/// random.
std::optional<Quantity> life_periods(const Node& node);

}  // namespace stockproof::detail
