#include "replicate.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <queue>
#include <utility>

#include "stockproof/engine/detail/team.hpp"
#include "warm_up.hpp"

namespace stockproof::engine::detail {
namespace {

constexpr double kFalseUnsettledRate = 0.001;

std::vector<Measure> rates_of_first(std::size_t count) {
  std::vector<Measure> measures;
  for (std::size_t total = 0; total < count; ++total) measures.push_back({total});
  return measures;
}

}  // namespace

ReplicationSet::ReplicationSet(const Model& model, const Plan& plan)
    : model_(&model),
      plan_(plan),
      estimator_(model.measures, model.controls),
      over_batches_(model.measures),
      fragments_(model.measures),
      half_differences_(rates_of_first(model.watched.size())),
      profiles_(model.watched.size(), std::vector<double>(kStretches)) {}

// The events, and then each replication's record.
std::vector<double> ReplicationSet::run_batch(std::uint64_t first, std::size_t count,
                                              std::uint64_t events_each, WorkMeter& meter) const {
  MeteredPaths paths(*model_, plan_.seed, first, count, events_each, meter);
  std::vector<Recorder> recorders;
  recorders.reserve(count);
  using Stop = std::pair<double, std::size_t>;
  std::priority_queue<Stop, std::vector<Stop>, std::greater<>> stops;
  for (std::size_t path = 0; path < count; ++path)
    stops.emplace(recorders.emplace_back(*model_, plan_, first + path).next_stop(), path);
  Sample sample;
  for (double reached = -1; !stops.empty();) {
    const auto [time, path] = stops.top();
    stops.pop();
    if (std::exchange(reached, time) != time) paths.run_to(time);
    paths.take_sample(path, sample);
    if (recorders[path].add(sample, paths.cut_short())) {
      stops.emplace(recorders[path].next_stop(), path);
    } else {
      paths.retire(path);
    }
  }
  std::vector<double> values{static_cast<double>(paths.events())};
  for (Recorder& recorder : recorders) recorder.finish().pack(values);
  return values;
}

void ReplicationSet::record(const ReplicationRecord& result, bool interrupted) {
  if (result.whole.time > 0)
    (result.cut_short && (interrupted || model_->finite_horizon > 0) ? fragments_ : estimator_)
        .add(result.whole);
  if (!result.stretches.empty()) first_batches_ = result.stretches;
  for (const Sample& batch : result.batches) over_batches_.add(batch);
  cut_short_ = cut_short_ || result.cut_short;
  if (result.cut_short) return;
  Sample difference{1, std::vector<double>(profiles_.size())};
  for (std::size_t w = 0; w < profiles_.size(); ++w) {
    for (std::size_t i = 0; i < kStretches; ++i) {
      const double total = result.profiles[i * profiles_.size() + w];
      profiles_[w][i] += total;
      difference.totals[w] += i < kStretches / 2 ? -total : total;
    }
  }
  half_differences_.add(difference);
}

void ReplicationSet::extend(std::uint64_t count, std::uint64_t events_each, WorkMeter& meter) {
  const std::uint64_t size = model_->batching.size;
  share_in_order(
      0, (count + size - 1) / size, meter.control(),
      [&](std::uint64_t job) {
        return run_batch(started_ + job * size, std::min(size, count - job * size), events_each,
                         meter);
      },
      [&](std::uint64_t job, const std::vector<double>& values) {
        if (!is_own_job(meter.control(), job)) meter.count(static_cast<std::uint64_t>(values[0]));
        for (auto left = std::span(values).subspan(1); !left.empty();)
          record(ReplicationRecord::unpack(left, *model_), meter.stopped());
      });
  started_ += count;
}

bool ReplicationSet::halves_differ() const {
  const std::uint64_t count = half_differences_.count();
  if (count < 2 || profiles_.empty()) return false;
  const auto tests = static_cast<double>(profiles_.size());
  const double critical = student_critical_value(kFalseUnsettledRate / tests, count - 1);
  for (std::size_t w = 0; w < profiles_.size(); ++w) {
    const Estimate difference = half_differences_.estimate(w);
    const double rounding = 1e-9 * std::abs(profiles_[w].back()) / static_cast<double>(count);
    if (std::abs(difference.mean) > critical * difference.standard_error + rounding) return true;
  }
  return false;
}

bool ReplicationSet::drifting() const {
  return std::ranges::any_of(profiles_, [](const auto& profile) { return drifts(profile); });
}

}  // namespace stockproof::engine::detail
