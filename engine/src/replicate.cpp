#include "replicate.hpp"

#include <algorithm>
#include <boost/random/uniform_01.hpp>
#include <cmath>
#include <limits>
#include <utility>

#include "ordered_parallel.hpp"
#include "stockproof/engine/random_stream.hpp"
#include "warm_up.hpp"

namespace stockproof::engine::detail {
namespace {

constexpr std::size_t kStretches = 16;
constexpr double kFalseUnsettledRate = 0.001;

std::vector<Measure> rates_of_first(std::size_t count) {
  std::vector<Measure> measures;
  for (std::size_t total = 0; total < count; ++total) measures.push_back({total});
  return measures;
}

// Replications start from one state, so a long order cycle keeps them in step well past the
// warm-up, and an equal horizon can give them all the same whole number of cycles. A random start
// and length break both; a triangular one does so far faster than a uniform one.
double staggered(double time, const Plan& plan, std::uint64_t replication, std::uint64_t purpose) {
  if (plan.stagger == 0) return time;
  constexpr std::uint64_t kEngineEntity = std::numeric_limits<std::uint64_t>::max();
  RandomStream stream(StreamKey{plan.seed, replication, kEngineEntity, purpose});
  boost::random::uniform_01<double> uniform;
  const double first = uniform(stream);
  return time + plan.stagger * (first + uniform(stream)) / 2;
}

}  // namespace

struct ReplicationSet::Result {
  Sample whole;
  std::vector<std::vector<double>> profiles;  // by watched total and stretch
  std::vector<Sample> batches;                // of the first replication only
  bool cut_short = false;
};

ReplicationSet::ReplicationSet(const Model& model, const Plan& plan)
    : model_(&model),
      plan_(plan),
      estimator_(model.measures),
      half_differences_(rates_of_first(model.watched.size())),
      profiles_(model.watched.size(), std::vector<double>(kStretches)) {}

ReplicationSet::Result ReplicationSet::run_one(std::uint64_t index, std::uint64_t max_events,
                                               WorkMeter& meter) const {
  MeteredPath path(*model_, plan_.seed, index, max_events, meter);
  const double start = staggered(plan_.warmup, plan_, index, 0);
  const double length = staggered(plan_.horizon, plan_, index, 1);
  path.run_to(start);
  Result result;
  result.profiles.resize(model_->watched.size());
  for (std::size_t i = 1; i <= kStretches && !path.cut_short(); ++i) {
    Sample stretch = path.run_to(start + length * static_cast<double>(i) / kStretches);
    result.whole.add(stretch);
    for (std::size_t w = 0; w < result.profiles.size(); ++w) {
      result.profiles[w].push_back(stretch.totals[model_->watched[w]]);
    }
    if (index == 0 && stretch.time > 0) result.batches.push_back(std::move(stretch));
  }
  result.cut_short = path.cut_short();
  return result;
}

void ReplicationSet::record(Result&& result) {
  if (result.whole.time > 0) estimator_.add(result.whole);
  if (!result.batches.empty()) first_batches_ = std::move(result.batches);
  cut_short_ = cut_short_ || result.cut_short;
  if (result.cut_short) return;
  Sample difference{1, std::vector<double>(profiles_.size())};
  for (std::size_t w = 0; w < profiles_.size(); ++w) {
    for (std::size_t i = 0; i < kStretches; ++i) {
      const double total = result.profiles[w][i];
      profiles_[w][i] += total;
      difference.totals[w] += i < kStretches / 2 ? -total : total;
    }
  }
  half_differences_.add(difference);
}

void ReplicationSet::extend(std::uint64_t count, std::uint64_t events_each, unsigned threads,
                            WorkMeter& meter) {
  const auto job = [&](std::uint64_t index) -> std::function<void()> {
    return [this, result = run_one(index, events_each, meter)]() mutable {
      record(std::move(result));
    };
  };
  run_in_order(started_, started_ + count, threads, job, [&] { return meter.stopped(); });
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
