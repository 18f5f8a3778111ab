#pragma once

#include <string>
#include <vector>

#include "fit/candidate.hpp"
#include "stockproof/history.hpp"

namespace stockproof::detail {

/// At lags 1, 2, ..., over the pairs that are not missing.
std::vector<double> autocorrelation_of(const Series& series, std::size_t lags);

/// The number of events in equal stretches of time.
Series by_stretch(const History& history, double length);

/// Too little data, a trend, or a calendar pattern that the best model leaves out.
std::vector<std::string> warnings_on_history(const History& history, const Series& series,
                                             const Candidate& best);

/// What the model leaves unexplained.
std::vector<std::string> warnings_on_model(const Candidate& model, const Series& series,
                                           bool in_periods);

}  // namespace stockproof::detail
