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
  if (shock != nullptr && shock->kind == ShockKind::kDemandSurge) {
    surge_ =
        std::make_unique<Surge>(*shock, model.timing.in_periods, streams.key(Purpose::kShocks));
  }
  block_.sizes.fill(to_quantity(model.size.constant));
  refill();
  time_ = block_.gaps.front();
  if (!model.features.has(Feature::kMarkovDemand)) expected_until_ = time_;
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

// By Wald's identity, whole gaps have the right mean. A chain starts in its steady state instead.
double Customers::take_control(double demanded, double now) {
  if (model_->expected_unit_rate == 0) return 0;
  const double until = model_->features.has(Feature::kMarkovDemand) ? now : time_;
  return demanded - model_->expected_unit_rate * (until - std::exchange(expected_until_, until));
}

}  // namespace stockproof::detail
