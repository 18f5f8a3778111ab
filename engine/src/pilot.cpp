#include "pilot.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>

#include "batch_series.hpp"
#include "warm_up.hpp"

namespace stockproof::engine::detail {
namespace {

constexpr std::uint64_t kPilotReplication = std::numeric_limits<std::uint64_t>::max();
constexpr std::size_t kFineBatches = 128;
constexpr std::size_t kCoarseBatches = 32;
constexpr double kEventsInFirstBatch = 256;
// MSER leaves a bias that is small beside one path's noise, but not beside that of many
// replications. Each further batch shrinks it about sevenfold.
constexpr double kSafetyBatches = 6;

std::vector<double> rates(const BatchSeries& series, std::size_t total) {
  std::vector<double> values;
  for (const Sample& batch : series.batches()) values.push_back(batch.rate(total));
  return values;
}

Sample watched_part(const Sample& sample, const Model& model) {
  Sample part{sample.time, {}};
  for (const std::size_t total : model.watched) part.totals.push_back(sample.totals[total]);
  return part;
}

// Its time is that of one of them.
Sample sum_of_paths(MeteredPaths& paths, std::size_t count) {
  Sample sum;
  Sample one;
  for (std::size_t path = 0; path < count; ++path) {
    paths.take_sample(path, one);
    sum.add(one);
  }
  sum.time = one.time;
  return sum;
}

std::optional<std::size_t> latest_settling_point(const BatchSeries& series, std::size_t totals) {
  std::size_t latest = 0;
  for (std::size_t total = 0; total < totals; ++total) {
    const std::optional<std::size_t> point = settling_point(rates(series, total));
    if (!point) return std::nullopt;
    latest = std::max(latest, *point);
  }
  return latest;
}

}  // namespace

Pilot run_pilot(const Model& model, std::uint64_t seed, std::uint64_t max_events,
                WorkMeter& meter) {
  const std::size_t paths = model.batching.pilot_paths;
  const auto path_count = static_cast<double>(paths);
  // A power of two keeps the batch boundaries exact.
  const double unit = model.cycle > 0 ? model.cycle : 1;
  const double first_length =
      std::max(model.cycle, unit * std::exp2(std::ceil(std::log2(kEventsInFirstBatch / path_count /
                                                                 model.event_rate / unit))));
  BatchSeries fine(kFineBatches, first_length);  // the watched totals only, to save memory
  BatchSeries coarse(kCoarseBatches, first_length);
  MeteredPaths path(model, seed, kPilotReplication - (paths - 1), paths, max_events / paths, meter);

  Pilot pilot;
  while (!pilot.settled && !meter.stopped()) {
    const double length = fine.next_length();
    const double until = path.now() + length;
    path.run_to(model.cycle > 0 ? model.cycle * std::round(until / model.cycle) : until);
    if (path.cut_short()) break;
    const Sample sample = sum_of_paths(path, paths);
    fine.add(watched_part(sample, model));
    coarse.add(sample);
    if (!fine.full() || length < model.time_scale / 2) continue;
    if (const auto point = latest_settling_point(fine, model.watched.size())) {
      pilot.settled = true;
      pilot.warmup = (static_cast<double>(*point) + kSafetyBatches) * length;
    }
  }

  if (!pilot.settled) {
    pilot.warmup = path.now() / 2;
    for (std::size_t total = 0; total < model.watched.size(); ++total) {
      pilot.drifting = pilot.drifting || drifts(rates(fine, total));
    }
  }
  if (path.now() > 0)
    pilot.event_rate = static_cast<double>(meter.events()) / path.now() / path_count;
  for (const Sample& batch : coarse.batches()) {
    if (pilot.measured_from < pilot.warmup) {
      pilot.measured_from += batch.time;
    } else {
      pilot.batches.push_back({batch.time * path_count, batch.totals});
    }
  }
  return pilot;
}

}  // namespace stockproof::engine::detail
