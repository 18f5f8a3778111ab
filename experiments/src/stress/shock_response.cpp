#include <algorithm>
#include <array>
#include <cmath>

#include "stockproof/detail/features.hpp"
#include "stockproof/detail/timetable.hpp"
#include "stress/distortions.hpp"
#include "stress/short_paths.hpp"

namespace stockproof::detail {
namespace {

constexpr double kSteps = 100;
constexpr double kRecoveredShare = 0.1;
constexpr std::array kWatched{&PathStretch::on_hand, &PathStretch::backorders};

// Each step gives these for each watched metric; then come the extra cost and shortage.
enum StepValue { kShocked, kChange, kValuesOfMetric };

struct Timeline {
  double step = 0;
  std::size_t before = 0;  // steps before the shock
  std::size_t steps = 0;
  double end = HUGE_VAL;  // of a planning horizon, at which the last step ends

  [[nodiscard]] double end_of(std::size_t index) const {
    return (static_cast<double>(index + 1) - static_cast<double>(before)) * step;
  }
};

// Each path twice, with and without the shock, so that their difference is the shock's alone. A
// kernel would round the sums of the second differently.
std::vector<double> twin_paths(const Simulator& simulator, const PathPlan& plan, Shock shock,
                               const Timeline& timeline, std::uint64_t first, std::size_t count) {
  std::vector<std::optional<Shock>> shocks;
  std::vector<std::vector<double>> stops;
  for (std::uint64_t path = first; path < first + count; ++path) {
    const double start = plan.start_of(path);
    shock.at = start + static_cast<double>(timeline.before) * timeline.step;
    shocks.emplace_back(shock);
    stops.push_back({start});
    for (std::size_t i = 0; i < timeline.steps; ++i)
      stops.back().push_back(shock.at + timeline.end_of(i));
    if (timeline.end < HUGE_VAL) stops.back().back() = timeline.end;
  }
  const auto read = [&](const std::vector<std::optional<Shock>>& befalling) {
    return read_paths(simulator, *simulator.start_general_batch(plan.seed, first, befalling),
                      stops);
  };
  const PathReadings shocked = read(shocks);
  const PathReadings normal = read(std::vector<std::optional<Shock>>(count));
  std::vector<double> values;
  for (std::size_t path = 0; path < count; ++path) {
    double cost = 0;
    double shortage = 0;
    for (std::size_t i = 0; i < timeline.steps; ++i) {
      const PathStretch& with = shocked.stretches[path][i];
      const PathStretch& without = normal.stretches[path][i];
      for (const auto area : kWatched)
        values.insert(values.end(),
                      {with.*area / timeline.step, (with.*area - without.*area) / timeline.step});
      cost += with.cost - without.cost;
      shortage += with.shortage - without.shortage;
    }
    values.insert(values.end(), {cost, shortage});
  }
  values.push_back(static_cast<double>(shocked.events + normal.events));
  return values;
}

// `changes` has each watched metric's for the first step, then for the second, and so on.
IntervalEstimate recovery_time(const std::vector<Estimate>& changes, const Timeline& timeline,
                               double duration) {
  const auto size_of = [](const Estimate& change) { return std::abs(change.mean); };
  const Estimate peak = std::ranges::max(changes, {}, size_of);
  if (size_of(peak) <= 2 * peak.half_width + 1e-9) return {};  // the shock left no mark
  const auto last_outside = [&](double widths) {
    for (std::size_t i = changes.size(); i-- > 0;) {
      if (size_of(changes[i]) + widths * changes[i].half_width <= kRecoveredShare * size_of(peak))
        continue;
      const std::size_t step = i / kWatched.size();
      // It must be seen to stay back for a while.
      return 5 * (step + 1) > 4 * timeline.steps ? HUGE_VAL
                                                 : std::max(0.0, timeline.end_of(step) - duration);
    }
    return 0.0;
  };
  return {last_outside(0), std::max(0.0, last_outside(-1) - timeline.step), last_outside(1)};
}

Timeline timeline_after(double length, bool in_periods) {
  const double step = in_periods ? std::ceil(length / kSteps) : length / kSteps;
  const auto after = static_cast<std::size_t>(std::ceil(length / step - 1e-9));
  return {step, after / 20 + 1, after + after / 20 + 1};
}

// Its steps divide both the time of the shock and the horizon.
Timeline timeline_within(double horizon, std::optional<double> given, bool in_periods) {
  const double at = given.value_or(in_periods ? std::floor(horizon / 3) : horizon * 0.33);
  const double longest = at > 0 ? common_step(horizon, at) : horizon;
  const double step = in_periods ? 1 : longest / std::ceil(kSteps * longest / horizon - 1e-9);
  if (horizon / step > 20 * kSteps && !in_periods)
    throw InputError("stress", "a shock's time must be a round share of the planning_horizon");
  return {step, static_cast<std::size_t>(std::llround(at / step)),
          static_cast<std::size_t>(std::llround(horizon / step)), horizon};
}

ShockResponse observe(const Simulator& simulator, const PathPlan& plan, const Shock& shock,
                      const Timeline& timeline, double length, ProgressMeter& progress) {
  const double step = timeline.step;
  ShockResponse response{.paths = plan.paths_for(length)};
  std::vector<std::vector<double>> values = values_by_path(
      response.paths, simulator.general_batch_size(),
      [&](std::uint64_t first, std::size_t count) {
        return twin_paths(simulator, plan, shock, timeline, first, count);
      },
      progress);
  std::vector<Estimate> changes;
  auto series = values.begin();
  for (std::size_t i = 0; i < timeline.steps; ++i) {
    response.times.push_back(timeline.end_of(i) - step / 2);
    for (std::vector<PathPoint>* points : {&response.on_hand, &response.backorders}) {
      std::vector<double>& levels = series[kShocked];
      changes.push_back(mean_of(series[kChange]));
      std::ranges::sort(levels);
      const Estimate mean = mean_of(levels);
      points->push_back({mean, quantile_of(levels, 0.05).value, quantile_of(levels, 0.95).value,
                         mean.mean - changes.back().mean});
      series += kValuesOfMetric;
    }
  }
  response.extra_cost = mean_of(series[0]);
  response.extra_shortage = mean_of(series[1]);
  response.recovery_time = recovery_time(changes, timeline, shock.duration);
  return response;
}

}  // namespace

ShockResponse follow_shock(const Scenario& scenario, const PathPlan& plan, const ShockPlan& shock,
                           ProgressMeter& progress) {
  constexpr int kMostLooks = 4;
  if (const Features features = features_of(scenario); shock.shock.kind == ShockKind::kOutage) {
    if (features.has(Feature::kPolicyOfAges))
      return {.problem = "myopic and optimal policies have no meaning under outages"};
    if (features.has(Feature::kProjection))
      return {.problem = "a projected policy has no meaning under outages"};
  }
  const Simulator simulator(scenario);
  if (const std::optional<double> horizon = horizon_of(scenario))
    return observe(simulator, plan, shock.shock,
                   timeline_within(*horizon, shock.at, plan.in_periods), *horizon, progress);
  const double duration = shock.shock.duration;
  double after = shock.observe.value_or(duration + 4 * response_time(scenario));
  for (int look = 1;; ++look, after *= 3) {
    ShockResponse response =
        observe(simulator, plan, shock.shock, timeline_after(duration + after, plan.in_periods),
                duration + after, progress);
    if (shock.observe || look == kMostLooks || std::isfinite(response.recovery_time.value))
      return response;
  }
}

}  // namespace stockproof::detail
