#include "demand/customers.hpp"

#include <algorithm>
#include <utility>

namespace stockproof::detail {

Customers::Customers(const NodeModel& model, const Streams& streams, const Shock* shock)
    : model_(&model) {
  if (!model.arrivals) return;
  process_ = model.arrivals(streams.key(Purpose::kArrivals));
  first_state_ = process_->state();
  if (model.size.sampler)
    size_stream_ = std::make_unique<BlockStream>(streams.key(Purpose::kSizes));
  if (shock != nullptr && shock->kind == ShockKind::kDemandSurge &&
      !process_->surge(shock->at, shock->at + shock->duration, shock->size)) {
    surge_ =
        std::make_unique<Surge>(*shock, model.timing.in_periods, streams.key(Purpose::kShocks));
  }
  block_.sizes.fill(to_quantity(model.size.constant));
  refill();
  time_ = block_.gaps.front();
  if (counts_gaps()) expected_until_ = time_;
}

void Customers::refill() {
  if (size_stream_) {
    std::array<double, kBlock> draws;
    model_->size.sampler(*size_stream_, draws);
    std::ranges::transform(draws, block_.sizes.begin(), to_quantity);
  } else if (surge_) {
    block_.sizes.fill(to_quantity(model_->size.constant));
  }
  process_->fill(block_);
  if (surge_) surge_->apply(block_);
  index_ = 0;
}

// By Wald's identity, whole gaps have the right mean. A chain starts in its steady state instead,
// and a rate that varies has its mean over whole cycles.
bool Customers::counts_gaps() const {
  return !model_->features.has(Feature::kMarkovDemand) &&
         (model_->timing.in_periods || !model_->features.has(Feature::kDemandSchedule));
}

double Customers::take_control(double demanded, double now) {
  if (model_->expected_unit_rate == 0) return 0;
  const double until = counts_gaps() ? time_ : now;
  return demanded - model_->expected_unit_rate * (until - std::exchange(expected_until_, until));
}

}  // namespace stockproof::detail
