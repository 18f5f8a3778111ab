#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "stockproof/scenario_document.hpp"
#include "stockproof/simulate.hpp"

namespace stockproof {

/// A figure whose 95% interval is not symmetric. An end that is unknown is infinite.
struct IntervalEstimate {
  double value = 0;
  double low = 0;
  double high = 0;
};
/// Its name in version 0.4.
using Bounded = IntervalEstimate;

/// The distribution of the total cost over the risk horizon.
struct Risk {
  std::uint64_t paths = 0;
  IntervalEstimate mean;
  IntervalEstimate median;
  IntervalEstimate quantile_95;
  IntervalEstimate quantile_99;
  IntervalEstimate cvar_95;    ///< the mean of the worst 5%
  IntervalEstimate stock_out;  ///< the chance that some customer is not served at once
};

/// One policy in one variant.
struct Trial {
  std::string problem;  ///< why it could not be run; the rest is then empty
  Metrics<Estimate> metrics;
  Estimate regret;         ///< its cost less the best policy's, on common random numbers
  Estimate fill_rate_gap;  ///< its fill rate less that policy's
  Risk risk;
};

/// One changed form of the scenario, and how each policy does in it.
struct Variant {
  std::string name;
  std::string description;
  std::vector<Trial> trials;        ///< by policy
  std::optional<std::size_t> best;  ///< the policy with the least simulated cost
  engine::Plan run;
  std::vector<std::string> notes;
};

/// The variants in which a policy did worst, among those that it could run in.
struct WorstCase {
  std::optional<std::size_t> cost;
  std::optional<std::size_t> regret;
  std::optional<std::size_t> fill_rate;
  std::vector<std::size_t> fails_in;
};

/// An amount averaged over one step of time.
struct PathPoint {
  Estimate mean;
  double low = 0;     ///< 5% of paths lie below this
  double high = 0;    ///< and 5% above this
  double normal = 0;  ///< the mean of the same paths with no shock
};

/// One policy's path through a shock and its recovery.
struct ShockResponse {
  std::string problem;
  std::uint64_t paths = 0;
  std::vector<double> times;  ///< the middle of each step, from the start of the shock
  std::vector<PathPoint> on_hand;
  std::vector<PathPoint> backorders;
  IntervalEstimate recovery_time;  ///< from the end of the shock; infinite if it did not recover
  Estimate extra_cost;
  Estimate extra_shortage;  ///< units not served at once
};

/// One shock, and the response of each policy.
struct ShockTest {
  std::string name;
  std::string description;
  double duration = 0;
  std::vector<ShockResponse> responses;  ///< by policy
};

/// How the search for a breaking point ended.
enum class Breaking { kFound, kAlreadyBroken, kNotReached };

/// How far an input can move before one policy's metric crosses its limit.
struct BreakingPoint {
  Breaking status = Breaking::kNotReached;
  IntervalEstimate
      at;  ///< the factor, or the path's value; where the search ended if none was found
  bool exact = false;
};

/// One question about breaking points, answered for each policy.
struct BreakingTest {
  std::string name;
  std::string description;
  std::vector<BreakingPoint> points;  ///< by policy
};

/// The result of a stress test.
struct Stress {
  std::vector<std::string> policies;
  std::vector<Variant> variants;
  std::vector<WorstCase> worst_cases;  ///< by policy
  double risk_horizon = 0;
  std::vector<ShockTest> shocks;
  std::vector<BreakingTest> breaking_points;
  std::uint64_t seed = 0;
  std::uint64_t events = 0;
  std::vector<std::string> notes;
  bool is_finite = false;  ///< the figures are of a planning horizon, not of the long run
};

/// Runs what the document's `stress` asks for, or a standard set. docs/how-to/stress.md has the
/// keys and the methods. Throws InputError or NoAnswer.
Stress stress(const ScenarioDocument& document, const engine::Control& control = {});

}  // namespace stockproof
