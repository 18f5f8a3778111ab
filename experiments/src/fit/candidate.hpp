#pragma once

#include <cmath>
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
  std::optional<double> mean;  ///< of one observation, if it is not that of the data
  std::vector<std::string> notes;
  std::vector<double> means;  ///< in each period of the history, if they follow a pattern

  [[nodiscard]] double bic(double observations) const {
    return parameters * std::log(observations) - 2 * log_likelihood;
  }
};

struct Moments {
  double count = 0;
  double mean = 0;
  double variance = 0;  ///< over `count`
};

Moments moments_of(const Series& series);

/// To eight significant digits, which a scenario's checks on sums accept.
double shortened(double value);

/// The value between the two at which a likelihood with one peak is highest.
double likeliest(const std::function<double(double)>& log_likelihood, double least, double most);

/// Each is {"type": "per_period", "quantity": ...}.
std::vector<Candidate> fit_quantities(const Series& quantities);
std::vector<Candidate> fit_gaps(const Series& gaps);

/// These two are empty if no start had a likelihood.
std::optional<Candidate> fit_mmpp(const Series& gaps, int states, const engine::Control& control);
/// Each state's quantity is Poisson or, if `overdispersed`, negative binomial with a shared shape.
std::optional<Candidate> fit_hidden_states(const Series& quantities, int states, bool overdispersed,
                                           const engine::Control& control);

/// Rates for a first guess at the states: quantiles of the means of windows this long.
std::vector<double> spread_of_windows(const Series& series, int states, std::ptrdiff_t window);
/// Empty unless the history spans too few changes of state.
std::vector<std::string> warnings_on_changes(double changes, int states);

bool is_wanted(const std::string& model, const std::vector<std::string>& wanted);

/// Adds the models with states that are wanted or, if none is named, that the data can support.
/// `models` holds every independent one.
void add_state_models(const Series& series, bool in_periods, const std::vector<std::string>& wanted,
                      const engine::Control& control, std::vector<Candidate>& models);

}  // namespace stockproof::detail
