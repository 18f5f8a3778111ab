#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "stockproof/engine/experiment.hpp"
#include "stockproof/history.hpp"

namespace stockproof {

/// One model of a history, with its likelihood and its block for a scenario.
struct FittedModel {
  std::string name;
  std::string demand;  ///< JSON, for a scenario's `demand`
  int parameters = 0;
  double log_likelihood = 0;
  double bic = 0;
  std::vector<double> shares;  ///< of each bin of the fit's histogram
  double unit_rate = 0;        ///< in the long run
  /// In each period of the history, if they follow a pattern. `fit_each` leaves them out.
  std::vector<double> means;
};

/// A histogram of the quantities by period, or of the gaps between events.
struct Histogram {
  std::vector<double> edges;  ///< a bin holds values above one edge, up to the next
  std::vector<double> shares;
};

/// One item's ranked models and diagnostics.
struct Fit {
  std::string name;
  std::string problem;  ///< why nothing was fitted; all but the notes is then empty
  std::string time_unit;
  bool in_periods = false;
  std::uint64_t observations = 0;  ///< periods, or gaps
  std::uint64_t missing = 0;
  double unit_rate = 0;  ///< of the history
  /// 1 for Poisson demand: variance over mean by period, or over squared mean for gaps.
  double dispersion = 0;
  std::vector<double> autocorrelation;  ///< at lags 1, 2, ...
  Histogram histogram;
  std::vector<FittedModel> models;    ///< the least BIC first
  std::vector<std::string> warnings;  ///< signs that not even the first fits
  std::vector<std::string> notes;
  double resolution = 1;  ///< the step in which the models count
};

/// What `fit` tries.
struct FitOptions {
  std::vector<std::string> models;  ///< the only ones to try; "mmpp" or "mmnb" stands for all three
};

/// Fits and ranks demand models; docs/methods/fitting.md has the methods. Throws InputError, or
/// NoAnswer if the history is too short.
Fit fit(const History& history, const FitOptions& options = {},
        const engine::Control& control = {});

/// Fits each history. One that cannot be fitted says why in its `problem`, and the rest go on.
std::vector<Fit> fit_each(const std::vector<History>& histories, const FitOptions& options = {},
                          const engine::Control& control = {});

namespace detail {
struct HistoryList;
std::vector<Fit> fit_list(const HistoryList& histories, const FitOptions& options,
                          const engine::Control& control);
}  // namespace detail

}  // namespace stockproof
