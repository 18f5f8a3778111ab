#include "stress/short_paths.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "stockproof/engine/detail/team.hpp"
#include "stockproof/engine/random_stream.hpp"

namespace stockproof::detail {
namespace {

constexpr double kZ95 = 1.959964;

IntervalEstimate with_ends(const Estimate& estimate) {
  return {estimate.mean, estimate.mean - estimate.half_width, estimate.mean + estimate.half_width};
}

// Rockafellar and Uryasev's form is a plain mean, in which the quantile's own error is negligible.
IntervalEstimate mean_of_tail(const std::vector<double>& sorted, double share) {
  const double quantile = quantile_of(sorted, share).value;
  std::vector<double> terms;
  terms.reserve(sorted.size());
  for (const double value : sorted)
    terms.push_back(quantile + std::max(0.0, value - quantile) / (1 - share));
  return with_ends(mean_of(terms));
}

// Wilson's interval, which stays honest at 0 and 1.
IntervalEstimate chance_of(double hits, double count) {
  const double centre = (hits + kZ95 * kZ95 / 2) / (count + kZ95 * kZ95);
  const double width =
      kZ95 * std::sqrt(hits * (count - hits) / count + kZ95 * kZ95 / 4) / (count + kZ95 * kZ95);
  return {hits / count, hits == 0 ? 0 : centre - width, hits == count ? 1 : centre + width};
}

}  // namespace

double PathPlan::start_of(std::uint64_t path) const {
  engine::RandomStream stream(engine::StreamKey{seed, path});
  const auto uniform = [&] { return static_cast<double>(stream() >> 11U) * 0x1p-53; };
  const double first = uniform();
  const double time = warmup + stagger * (first + uniform()) / 2;
  return in_periods ? std::ceil(time) : time;
}

std::uint64_t PathPlan::paths_for(double length) const {
  constexpr double kQuickEvents = 2e7;
  constexpr double kMostEvents = 1e11;
  const double each = event_rate * (warmup + stagger + length);
  const std::uint64_t paths =
      count.value_or(static_cast<std::uint64_t>(std::clamp(kQuickEvents / each, 200.0, 2000.0)));
  if (each * static_cast<double>(paths) > kMostEvents)
    throw InputError("stress",
                     "its paths would take over 1e11 events; shorten the horizon or the shock");
  return paths;
}

PathReadings read_paths(const Simulator& simulator, engine::detail::ReplicationBatch& paths,
                        const std::vector<std::vector<double>>& stops) {
  std::vector<std::pair<double, std::size_t>> all;
  for (std::size_t path = 0; path < stops.size(); ++path) {
    for (const double time : stops[path]) all.emplace_back(time, path);
  }
  std::ranges::sort(all);
  PathReadings readings{std::vector<std::vector<PathStretch>>(stops.size())};
  std::vector<double> totals;
  const auto total = [&](Metric metric) { return totals[simulator.measure(metric).numerator]; };
  std::vector<bool> has_started(stops.size());
  for (const auto& [time, path] : all) {
    readings.events += paths.advance(time, std::numeric_limits<std::int64_t>::max());
    totals.assign(simulator.model().total_count, 0);
    paths.take_totals(path, totals);
    std::vector<PathStretch>& stretches = readings.stretches[path];
    if (has_started[path]) {
      stretches.push_back({total(Metric::kCost), total(Metric::kShortageRate),
                           total(Metric::kOnHand), total(Metric::kBackorders)});
    }
    has_started[path] = true;
    if (stretches.size() + 1 == stops[path].size()) paths.retire(path);
  }
  return readings;
}

std::vector<std::vector<double>> values_by_path(
    std::uint64_t paths, std::size_t size,
    const std::function<std::vector<double>(std::uint64_t first, std::size_t count)>& job,
    ProgressMeter& progress) {
  std::vector<std::vector<double>> series;
  double events = 0;
  const auto count_in = [&](std::uint64_t batch) {
    return std::min<std::uint64_t>(size, paths - batch * size);
  };
  engine::detail::share_in_order(
      0, (paths + size - 1) / size, progress.control(),
      [&](std::uint64_t batch) { return job(batch * size, count_in(batch)); },
      [&](std::uint64_t batch, const std::vector<double>& values) {
        series.resize((values.size() - 1) / count_in(batch));
        for (std::size_t i = 0; i + 1 < values.size(); ++i)
          series[i % series.size()].push_back(values[i]);
        events += values.back();
      });
  progress.count(static_cast<std::uint64_t>(events));
  return series;
}

Estimate mean_of(const std::vector<double>& values) {
  const auto count = static_cast<double>(values.size());
  const double mean = std::accumulate(values.begin(), values.end(), 0.0) / count;
  double squares = 0;
  for (const double value : values) squares += (value - mean) * (value - mean);
  const double error = std::sqrt(squares / (count - 1) / count);
  return {mean, engine::student_critical_value(0.05, values.size() - 1) * error, error};
}

IntervalEstimate quantile_of(const std::vector<double>& sorted, double share) {
  const auto count = static_cast<double>(sorted.size());
  const double spread = kZ95 * std::sqrt(count * share * (1 - share));
  const auto ranked = [&](double rank) {
    if (rank < 1) return -HUGE_VAL;
    return rank > count ? HUGE_VAL : sorted[static_cast<std::size_t>(rank) - 1];
  };
  return {ranked(std::ceil(count * share)), ranked(std::floor(count * share - spread)),
          ranked(std::ceil(count * share + spread) + 1)};
}

Risk assess_risk(const Scenario& scenario, const PathPlan& plan, double horizon,
                 ProgressMeter& progress) {
  const Simulator simulator(scenario);
  const bool from_initial = std::ranges::any_of(scenario.nodes, [](const Node& node) {
    return node.initial.on_hand || !node.initial.pipeline.empty();
  });
  const auto one_batch = [&](std::uint64_t first, std::size_t count) {
    std::vector<std::vector<double>> stops;
    for (std::uint64_t path = first; path < first + count; ++path) {
      const double start = from_initial ? 0 : plan.start_of(path);
      stops.push_back({start, start + horizon});
    }
    const PathReadings readings = read_paths(
        simulator, *engine::detail::start_batch(simulator.model(), plan.seed, first, count), stops);
    std::vector<double> values;
    for (const std::vector<PathStretch>& path : readings.stretches)
      values.insert(values.end(), {path.front().cost, path.front().shortage > 0 ? 1.0 : 0.0});
    values.push_back(static_cast<double>(readings.events));
    return values;
  };
  const std::uint64_t paths = plan.paths_for(horizon);
  std::vector<std::vector<double>> values =
      values_by_path(paths, simulator.model().batching.size, one_batch, progress);
  std::vector<double>& costs = values[0];
  std::ranges::sort(costs);
  return {paths,
          with_ends(mean_of(costs)),
          quantile_of(costs, 0.5),
          quantile_of(costs, 0.95),
          quantile_of(costs, 0.99),
          mean_of_tail(costs, 0.95),
          chance_of(std::accumulate(values[1].begin(), values[1].end(), 0.0),
                    static_cast<double>(paths))};
}

}  // namespace stockproof::detail
