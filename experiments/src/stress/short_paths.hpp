#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "paired.hpp"
#include "stockproof/detail/simulator.hpp"
#include "stockproof/stress.hpp"
#include "stress/stress_plan.hpp"

namespace stockproof::detail {

/// How the many short paths of a test begin. Policies share one, and so meet the same demands.
struct PathPlan {
  std::uint64_t seed = 0;
  double warmup = 0;
  double stagger = 0;
  bool in_periods = false;
  double event_rate = 0;
  std::optional<std::uint64_t> count;

  /// The time, past the warm-up, from which a path is watched.
  [[nodiscard]] double start_of(std::uint64_t path) const;
  /// The number asked for, or as many of this length as are quick.
  [[nodiscard]] std::uint64_t paths_for(double length) const;
};

/// What a path accrued between one of its stops and the next.
struct PathStretch {
  double cost;
  double shortage;
  double on_hand;  ///< this and the next are areas
  double backorders;
};

struct PathReadings {
  std::vector<std::vector<PathStretch>> stretches;  ///< by path
  std::uint64_t events = 0;
};

/// Runs a batch of paths, each through its own rising list of stops.
PathReadings read_paths(const Simulator& simulator, engine::detail::ReplicationBatch& paths,
                        const std::vector<std::vector<double>>& stops);

/// Runs the paths in batches of up to `size`. A job returns each of its paths' values in turn, and
/// last the events it took. The result has each value by path.
std::vector<std::vector<double>> values_by_path(
    std::uint64_t paths, std::size_t size,
    const std::function<std::vector<double>(std::uint64_t first, std::size_t count)>& job,
    ProgressMeter& progress);

Estimate mean_of(const std::vector<double>& values);
/// With the interval between two order statistics.
IntervalEstimate quantile_of(const std::vector<double>& sorted, double share);

Risk assess_risk(const Scenario& scenario, const PathPlan& plan, double horizon,
                 ProgressMeter& progress);
ShockResponse follow_shock(const Scenario& scenario, const PathPlan& plan, const ShockPlan& shock,
                           ProgressMeter& progress);
BreakingPoint find_breaking_point(const ScenarioDocument& policy, const BreakingPlan& plan,
                                  ProgressMeter& progress);

}  // namespace stockproof::detail
