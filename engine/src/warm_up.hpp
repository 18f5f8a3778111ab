#pragma once

#include <cstddef>
#include <optional>
#include <span>

namespace stockproof::engine::detail {

/// White's marginal standard error rule (MSER): how many leading values, up to half of them, to
/// drop so that the mean of the rest has the least apparent standard error.
std::size_t mser_truncation(std::span<const double> series);

/// 0 for a series that is constant up to rounding.
double lag_one_correlation(std::span<const double> series);

/// The number of leading batch means to drop, or nothing if the series does not yet show a steady
/// state with nearly independent batches.
std::optional<std::size_t> settling_point(std::span<const double> series);

/// Whether each eighth of the series lies beyond the one before, in the same direction.
bool drifts(std::span<const double> series);

}  // namespace stockproof::engine::detail
