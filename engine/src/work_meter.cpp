#include "work_meter.hpp"

#include <algorithm>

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

MeteredPath::MeteredPath(const Model& model, std::uint64_t seed, std::uint64_t replication,
                         std::uint64_t max_events, WorkMeter& meter)
    : path_(model.start(seed, replication)),
      total_count_(model.total_count),
      events_left_(max_events),
      meter_(meter) {}

Sample MeteredPath::run_to(double until) {
  constexpr std::uint64_t kSlice = 1U << 16U;  // events between looks at the stop flag
  const double start = now();
  while (true) {
    cut_short_ = events_left_ == 0 || meter_.stopped();
    if (cut_short_) break;
    const std::uint64_t slice = std::min(kSlice, events_left_);
    const std::uint64_t handled = path_->advance(until, slice);
    events_left_ -= std::min(handled, events_left_);
    events_ += handled;
    meter_.count(handled);
    if (handled < slice) break;
  }
  Sample sample{now() - start, std::vector<double>(total_count_)};
  path_->take_totals(sample.totals);
  return sample;
}

}  // namespace stockproof::engine::detail
