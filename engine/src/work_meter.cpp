#include "work_meter.hpp"

#include <algorithm>
#include <utility>

namespace stockproof::engine::detail {

void WorkMeter::count(std::uint64_t events) {
  events_ += events;
  if (control_.on_progress && std::this_thread::get_id() == caller_) {
    progress_.events = events_;
    control_.on_progress(progress_);
  }
}

void WorkMeter::expect(std::uint64_t more_events, const std::optional<Estimate>& target) {
  progress_.planned_events = events_ + more_events;
  progress_.target = target;
}

MeteredPaths::MeteredPaths(const Model& model, std::uint64_t seed, std::uint64_t first,
                           std::size_t count, std::uint64_t events_each, WorkMeter& meter)
    : paths_(start_batch(model, seed, first, count)),
      sampled_at_(count, paths_->now()),
      total_count_(model.total_count),
      events_left_(std::min(events_each, UINT64_MAX / count) * count),
      meter_(meter) {}

void MeteredPaths::run_to(double until) {
  constexpr std::uint64_t kSlice = 1U << 16U;  // events between looks at the stop flag
  while (true) {
    cut_short_ = events_left_ == 0 || meter_.stopped();
    if (cut_short_) break;
    const std::uint64_t slice = std::min(kSlice, events_left_);
    const std::uint64_t handled = paths_->advance(until, slice);
    events_left_ -= std::min(handled, events_left_);
    events_ += handled;
    meter_.count(handled);
    if (handled < slice) break;
  }
}

void MeteredPaths::take_sample(std::size_t path, Sample& sample) {
  const double time = now();
  sample.time = time - std::exchange(sampled_at_[path], time);
  sample.totals.assign(total_count_, 0);
  paths_->take_totals(path, sample.totals);
}

}  // namespace stockproof::engine::detail
