#pragma once

#include <functional>
#include <nlohmann/json.hpp>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "stockproof/detail/document.hpp"
#include "stockproof/engine/experiment.hpp"

namespace stockproof::detail {

/// Quantities by period, with NaN for one that is missing, or positive gaps.
using Series = std::vector<double>;

/// The chances of a value below one that was seen, and of one no greater.
using Rank = std::pair<double, double>;

/// One model, at its maximum likelihood.
struct Candidate {
  std::string name;
  Json demand;
  int parameters = 0;
  double log_likelihood = 0;
  std::function<double(double)> cdf;  ///< of one observation, in the long run
  std::vector<Rank> ranks;            ///< of each given those before it; empty if independent
  std::vector<std::string> warnings;
};

struct Moments {
  double count = 0;
  double mean = 0;
  double variance = 0;  ///< over `count`
};

Moments moments_of(const Series& series);

/// To eight significant digits, which a scenario's checks on sums accept.
double shortened(double value);

/// Each is {"type": "per_period", "quantity": ...}.
std::vector<Candidate> fit_quantities(const Series& quantities);
std::vector<Candidate> fit_gaps(const Series& gaps);

/// Empty if no start had a likelihood.
std::optional<Candidate> fit_mmpp(const Series& series, bool in_periods, int states,
                                  const engine::Control& control);

}  // namespace stockproof::detail
