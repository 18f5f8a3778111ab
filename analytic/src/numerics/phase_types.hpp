#pragma once

#include <optional>

#include "stockproof/demand.hpp"

namespace stockproof::detail {

/// The same distribution as at most 64 exponential phases with no chance of 0, if it has that form.
std::optional<dist::PhaseType> as_phase_type(const Distribution& distribution);

std::optional<dist::Gamma> as_gamma(const Distribution& distribution);

/// The same arrivals as a Markovian arrival process, if they are one.
std::optional<MarkovArrivals> as_markov_arrivals(const Demand& demand);

enum class FailureRate { kConstant, kIncreasing, kDecreasing, kNotKnown };

/// What the family and its parameters prove about the failure rate.
FailureRate failure_rate(const Distribution& distribution);

}  // namespace stockproof::detail
