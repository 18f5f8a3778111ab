#include "replay.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "stockproof/detail/demand_source.hpp"
#include "stockproof/detail/timetable.hpp"

namespace stockproof::detail {

namespace {

void drop_interval(Estimate& estimate) {
  estimate.half_width = estimate.standard_error = HUGE_VAL;
}

void drop_intervals(Metrics<Estimate>& metrics) {
  for (auto& [metric, estimate] : metrics) drop_interval(estimate);
}

void drop_period_intervals(std::vector<PeriodMetrics<Estimate>>& periods) {
  for (PeriodMetrics<Estimate>& period : periods) {
    drop_interval(period.demand);
    drop_interval(period.ordered);
    drop_intervals(period.metrics);
  }
}

}  // namespace

RunSettings run_within_history(const Scenario& scenario) {
  RunSettings run = scenario.run;
  if (horizon_of(scenario)) run.horizon = horizon_of(scenario);
  const std::optional<double> length = replay_length(scenario);
  if (!length) return run;
  const double left = *length - run.warmup.value_or(0);
  const auto require = [&](bool holds, const char* key) {
    if (!holds)
      throw InputError(
          key, fmt::format("runs past the end of the history, which is {:.6g} long", *length));
  };
  require(left > 0, "run.warmup");
  require(run.horizon.value_or(0) <= left * (1 + 1e-12), "run.horizon");
  if (run.stagger.value_or(0) > 0)
    throw InputError("run.stagger", "has no meaning for trace demand");
  run.horizon = run.horizon.value_or(left);
  run.replications = run.replications.value_or(1);
  return run;
}

void describe_replay(const Scenario& scenario, Simulation& simulation) {
  const Estimate& target = simulation.metrics.at(simulation.target);
  const bool one_path =
      simulation.run.replications == 1 || target.standard_error <= 1e-12 * std::abs(target.mean);
  if (one_path) {
    drop_intervals(simulation.metrics);
    drop_period_intervals(simulation.by_period);
    for (auto& node : simulation.nodes) {
      drop_intervals(node.metrics);
      drop_period_intervals(node.by_period);
    }
  }
  simulation.diagnosis = {.ending = simulation.diagnosis.ending,
                          .sample_count = simulation.run.replications};
  std::vector<std::string>& notes = simulation.notes;
  notes = {one_path ? "This is a replay of one history, and one path has no confidence interval."
                    : "Every replication replays one history, so the intervals cover the other "
                      "chance only, and not that of its demand."};
  for (std::string& line : replay_account(scenario)) notes.push_back(std::move(line));
  if (simulation.diagnosis.ending != engine::StopReason::kComplete)
    notes.emplace_back("PARTIAL: the run ended before the history did.");
  for (const Node& node : scenario.nodes) {
    if (!replays(node)) continue;
    for (const std::string& note : node.demand.source->notes) {
      if (std::ranges::count(notes, note) == 0) notes.push_back(note);
    }
    if (node.demand.source->length > replay_length(scenario))
      notes.push_back(
          fmt::format("The history of {} is cut to the length of the shortest.", node.id));
  }
}

}  // namespace stockproof::detail
