#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "stockproof/analyze.hpp"
#include "stockproof/simulate.hpp"

namespace stockproof {

enum class Verdict { kAgree, kDisagree, kInconclusive, kApproximate };
enum class Finding { kAgree, kDisagree, kTooRare };

/// As in the JSON output: "agree", "too_rare".
std::string_view name(Verdict verdict);
std::string_view name(Finding finding);

struct Comparison {
  std::string node;  ///< empty for the whole system
  Metric metric = Metric::kCost;
  double analytic = 0;
  Estimate simulated;
  double tolerance = 0;  ///< the largest difference that chance explains
  Finding finding = Finding::kAgree;
  /// The true value is no further than this from the analytic one. Empty if too rare to say.
  std::optional<double> ruled_out;
};

struct Validation {
  Verdict verdict = Verdict::kInconclusive;
  std::string reason;  ///< the verdict in words
  /// With `kAgree`, the share of the cost by which the two sides cannot differ.
  std::optional<double> ruled_out;
  std::vector<Comparison> comparisons;
  Analysis analysis;
  Simulation simulation;
};

/// The chance that a right analysis of a well-run simulation is called wrong.
inline constexpr double kFalseAlarmRate = 0.001;

/// Compares every metric that both sides give. docs/validation.md has the method.
Validation compare(Analysis analysis, Simulation simulation);

/// Solves, simulates and compares. Throws as `analyze` and `simulate` do.
Validation validate(const Scenario& scenario, const AnalyzeOptions& options = {},
                    const engine::Control& control = {});

}  // namespace stockproof
