#include "replication_record.hpp"

#include <algorithm>
#include <bit>
#include <boost/random/uniform_01.hpp>
#include <cmath>
#include <limits>
#include <utility>

#include "stockproof/engine/random_stream.hpp"

namespace stockproof::engine::detail {
namespace {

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

double nearest_cycles(double time, const Model& model) {
  return model.cycle > 0 ? model.cycle * std::round(time / model.cycle) : time;
}

// A power of two, so that batches still tile the stretches when they double.
double parts_in_stretch(const Model& model, const Plan& plan, double length) {
  constexpr double kEventsInBatch = 0x1p18;
  if (model.cycle > 0 || model.finite_horizon > 0) return 1;
  const double shortest =
      std::max({kEventsInBatch / model.event_rate, plan.warmup, 8 * model.time_scale});
  return static_cast<double>(std::bit_floor(
      static_cast<std::uint64_t>(std::clamp(length / kStretches / shortest, 1.0, 0x1p40))));
}

}  // namespace

void ReplicationRecord::pack(std::vector<double>& values) const {
  values.insert(values.end(), {cut_short ? 1.0 : 0.0, static_cast<double>(stretches.size()),
                               static_cast<double>(batches.size())});
  values.insert(values.end(), profiles.begin(), profiles.end());
  const auto append = [&](const Sample& sample) {
    values.push_back(sample.time);
    values.insert(values.end(), sample.totals.begin(), sample.totals.end());
  };
  append(whole);
  std::ranges::for_each(stretches, append);
  std::ranges::for_each(batches, append);
}

ReplicationRecord ReplicationRecord::unpack(std::span<const double>& values, const Model& model) {
  const auto next = [&](std::size_t count) {
    return std::exchange(values, values.subspan(count)).first(count);
  };
  const auto next_sample = [&] {
    const std::span<const double> part = next(1 + model.total_count);
    return Sample{part.front(), {part.begin() + 1, part.end()}};
  };
  const std::span<const double> head = next(3);
  const std::span<const double> by_stretch = next(kStretches * model.watched.size());
  ReplicationRecord record{head[0] > 0, next_sample(), {by_stretch.begin(), by_stretch.end()}};
  record.stretches.resize(static_cast<std::size_t>(head[1]));
  record.batches.resize(static_cast<std::size_t>(head[2]));
  std::ranges::generate(record.stretches, next_sample);
  std::ranges::generate(record.batches, next_sample);
  return record;
}

Recorder::Recorder(const Model& model, const Plan& plan, std::uint64_t replication)
    : model_(&model),
      is_first_(replication == 0),
      start_(nearest_cycles(staggered(plan.warmup, plan, replication, 0), model)),
      length_(nearest_cycles(staggered(plan.horizon, plan, replication, 1), model)),
      parts_(replication < kFewestSamples ? parts_in_stretch(model, plan, length_) : 1),
      part_length_(length_ / kStretches / parts_),
      series_(2 * kStretches, part_length_),
      record_{.whole = {0, std::vector<double>(model.total_count)}} {
  record_.profiles.reserve(kStretches * model.watched.size());
  if (model.finite_horizon == 0) return;
  parts_at_stop_ = kStretches;  // it is read once, at its end
  stretches_done_ = kStretches - 1;
}

double Recorder::next_stop() const {
  if (const double cycle = model_->cycle; cycle > 0) {
    return cycle * (std::round(start_ / cycle) +
                    std::ceil(std::round(length_ / cycle) * parts_at_stop_ / kStretches));
  }
  return start_ + length_ * parts_at_stop_ / parts_ / kStretches;
}

bool Recorder::add(const Sample& sample, bool cut_short) {
  record_.cut_short = cut_short;
  const bool is_warm_up = parts_at_stop_ == 0;
  if (!is_warm_up && parts_ == 1) {
    close_stretch(sample);
  } else if (!is_warm_up) {
    stretch_.add(sample);
    if (!cut_short) series_.add(sample);
    if (cut_short || parts_at_stop_ >= parts_ * static_cast<double>(stretches_done_ + 1))
      close_stretch(std::exchange(stretch_, {}));
  }
  parts_at_stop_ += parts_ == 1 ? 1 : std::round(series_.next_length() / part_length_);
  return !cut_short && stretches_done_ < kStretches;
}

void Recorder::close_stretch(const Sample& stretch) {
  ++stretches_done_;
  record_.whole.add(stretch);
  // Stretches of whole cycles differ in length, and an empty one repeats the one before.
  std::vector<double>& profiles = record_.profiles;
  const bool is_uneven = model_->cycle > 0 && !record_.cut_short;
  for (const std::size_t total : model_->watched) {
    profiles.push_back(!is_uneven         ? stretch.totals[total]
                       : stretch.time > 0 ? stretch.rate(total) * length_ / kStretches
                                          : profiles[profiles.size() - model_->watched.size()]);
  }
  if (is_first_ && stretch.time > 0) record_.stretches.push_back(stretch);
}

ReplicationRecord Recorder::finish() {
  record_.batches.assign(series_.batches().begin(), series_.batches().end());
  record_.profiles.resize(kStretches * model_->watched.size());
  return std::move(record_);
}

}  // namespace stockproof::engine::detail
