#pragma once

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "stockproof/metrics.hpp"
#include "stockproof/scenario.hpp"

namespace stockproof {

/// The long-run distribution of on hand less backorders.
struct StockDistribution {
  Quantity lowest = 0;
  std::vector<double> probabilities;  ///< of `lowest`, `lowest + 1`, ...
  double omitted = 0;                 ///< the chance of a level outside the list
};

/// A figure that only some solvers give, such as a machine's load.
struct Detail {
  std::string name;
  std::variant<double, std::vector<double>> value;
};

/// The long-run metrics that a solver gives. `exact` is false for an approximation.
struct Analysis {
  std::string solver;
  bool exact = true;
  Metrics<double> metrics;  ///< of the whole system
  std::vector<NodeMetrics<double>> nodes;
  std::vector<Detail> details;
  std::optional<StockDistribution> distribution;
  std::vector<std::string> notes;
  /// Of the whole system, if anything varies by period or there is a planning horizon.
  std::vector<PeriodMetrics<double>> by_period;
};

/// Which solver to use, and whether to give the distribution of stock too.
struct AnalyzeOptions {
  std::string solver;  ///< empty for the best that applies
  bool distribution = false;
};

/// The name of every solver, in order of preference.
std::vector<std::string> solver_names();

/// Costs a scenario by formulas. Throws InputError, or NoAnswer with what rules out each solver.
Analysis analyze(const Scenario& scenario, const AnalyzeOptions& options = {});

}  // namespace stockproof
