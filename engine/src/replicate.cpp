#include "replicate.hpp"

#include <algorithm>
#include <boost/random/uniform_01.hpp>
#include <cmath>
#include <limits>
#include <utility>

#include "stockproof/engine/detail/team.hpp"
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
  std::uint64_t events = 0;
  bool cut_short = false;
  Sample whole;
  std::vector<double> profiles;  // by stretch, and then watched total
  std::vector<Sample> batches;   // of the first replication only

  // As plain numbers, it can pass between processes.
  [[nodiscard]] std::vector<double> packed() const {
    std::vector<double> values{static_cast<double>(events), cut_short ? 1.0 : 0.0};
    values.insert(values.end(), profiles.begin(), profiles.end());
    const auto append = [&](const Sample& sample) {
      values.push_back(sample.time);
      values.insert(values.end(), sample.totals.begin(), sample.totals.end());
    };
    append(whole);
    std::ranges::for_each(batches, append);
    return values;
  }

  static Result unpacked(const std::vector<double>& values, const Model& model) {
    Result result{static_cast<std::uint64_t>(values[0]), values[1] > 0};
    auto at = values.begin() + 2;
    const auto next = [&](std::size_t count) {
      at += static_cast<std::ptrdiff_t>(count);
      return std::vector<double>(at - static_cast<std::ptrdiff_t>(count), at);
    };
    result.profiles = next(kStretches * model.watched.size());
    result.whole = {*at++, next(model.total_count)};
    while (at != values.end()) result.batches.push_back({*at++, next(model.total_count)});
    return result;
  }
};

ReplicationSet::ReplicationSet(const Model& model, const Plan& plan)
    : model_(&model),
      plan_(plan),
      estimator_(model.measures, model.controls),
      half_differences_(rates_of_first(model.watched.size())),
      profiles_(model.watched.size(), std::vector<double>(kStretches)) {}

ReplicationSet::Result ReplicationSet::run_one(std::uint64_t index, std::uint64_t max_events,
                                               WorkMeter& meter) const {
  MeteredPath path(*model_, plan_.seed, index, max_events, meter);
  const double start = staggered(plan_.warmup, plan_, index, 0);
  const double length = staggered(plan_.horizon, plan_, index, 1);
  path.run_to(start);
  Result result{.whole = {0, std::vector<double>(model_->total_count)}};
  for (std::size_t i = 1; i <= kStretches && !path.cut_short(); ++i) {
    Sample stretch = path.run_to(start + length * static_cast<double>(i) / kStretches);
    result.whole.add(stretch);
    for (const std::size_t total : model_->watched)
      result.profiles.push_back(stretch.totals[total]);
    if (index == 0 && stretch.time > 0) result.batches.push_back(std::move(stretch));
  }
  result.profiles.resize(kStretches * model_->watched.size());
  result.events = path.events();
  result.cut_short = path.cut_short();
  return result;
}

void ReplicationSet::record(const Result& result) {
  if (result.whole.time > 0) estimator_.add(result.whole);
  if (!result.batches.empty()) first_batches_ = result.batches;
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
  share_in_order(
      started_, started_ + count, meter.control(),
      [&](std::uint64_t index) { return run_one(index, events_each, meter).packed(); },
      [&](std::uint64_t index, const std::vector<double>& values) {
        const Result result = Result::unpacked(values, *model_);
        if (!is_own_job(meter.control(), index)) meter.count(result.events);
        record(result);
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
