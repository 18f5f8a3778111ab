#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "paired.hpp"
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

/// Hands out a path's totals, stretch by stretch.
class PathReader {
 public:
  PathReader(const Simulator& simulator, std::unique_ptr<engine::Replication> path)
      : simulator_(simulator), path_(std::move(path)) {}

  void run_to(double time);
  /// Of the last stretch: a cost, an area or a number of units.
  [[nodiscard]] double total(Metric metric) const {
    return totals_[simulator_.measure(metric).numerator];
  }
  [[nodiscard]] double events() const { return static_cast<double>(events_); }

 private:
  const Simulator& simulator_;
  std::unique_ptr<engine::Replication> path_;
  std::vector<double> totals_;
  std::uint64_t events_ = 0;
};

/// Runs each path's job, whose last value is the events it took. Returns each other value by path.
std::vector<std::vector<double>> values_by_path(
    std::uint64_t paths, const std::function<std::vector<double>(std::uint64_t)>& job,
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
