#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "stockproof/analyze.hpp"
#include "stockproof/simulate.hpp"

namespace stockproof {

/// The outcome of a whole validation.
enum class Verdict { kAgree, kDisagree, kInconclusive, kApproximate };
/// The outcome for one metric or claim.
enum class Finding { kAgree, kDisagree, kTooRare };

/// As in the JSON output: "agree", "too_rare".
std::string_view name(Verdict verdict);
/// The same for a finding.
std::string_view name(Finding finding);

/// One metric as the solver and the simulator give it.
struct Comparison {
  std::string node;  ///< empty for the whole system
  Metric metric = Metric::kCost;
  double analytic = 0;
  Estimate simulated;
  double tolerance = 0;  ///< the largest difference that chance explains
  Finding finding = Finding::kAgree;
  /// The true value is no further than this from the analytic one. Empty if too rare to say.
  std::optional<double> ruled_out;
  std::optional<std::size_t> period;  ///< its place in `by_period`, if it is of one period
};

/// The chance that a right analysis or claim, beside a well-run simulation, is called wrong.
inline constexpr double kFalseAlarmRate = 0.001;

/// One of the user's claims, set against the exact and the simulated value.
struct ClaimCheck {
  Claim claim;
  std::optional<double> exact;  ///< empty unless an exact solver applies
  Estimate simulated;
  double error = 0;      ///< the claim less the exact value or, without one, the simulated
  double tolerance = 0;  ///< the largest error that its digits and chance explain
  Finding against_simulation = Finding::kAgree;
  Finding finding = Finding::kAgree;

  [[nodiscard]] double relative_error() const {
    return error == 0 ? 0 : error / (claim.value - error);
  }
};

/// The verdict, and the analysis and simulation that it rests on.
struct Validation {
  Verdict verdict = Verdict::kInconclusive;
  std::string reason;  ///< the verdict in words
  /// With `kAgree`, the share of the cost by which the two sides cannot differ.
  std::optional<double> ruled_out;
  std::vector<Comparison> comparisons;
  Analysis analysis;  ///< with no `solver` if none applies, and only claims were checked
  Simulation simulation;
  std::vector<ClaimCheck> claims;
  double false_alarm_rate = kFalseAlarmRate;
};

/// Compares every metric that both sides give. docs/methods/validation.md has the method.
Validation compare(Analysis analysis, Simulation simulation);

/// Solves, simulates and compares, the scenario's claims included. Throws as `analyze` and
/// `simulate` do, except that claims can be checked with no solver.
Validation validate(const Scenario& scenario, const AnalyzeOptions& options = {},
                    const engine::Control& control = {});

namespace detail {

/// The same, as one of many validations that share a budget of false alarms.
Validation validate_at(double false_alarm_rate, const Scenario& scenario,
                       const AnalyzeOptions& options, const engine::Control& control);

}  // namespace detail
}  // namespace stockproof
