#include "customers.hpp"

#include <algorithm>
#include <boost/random/uniform_01.hpp>

namespace stockproof::detail {

// The process's own clock runs faster during the surge.
double Surge::hastened(double time) const {
  const double within = std::clamp(time - shock_.at, 0.0, shock_.size * shock_.duration);
  return time - within + within / shock_.size;
}

void Surge::apply(ArrivalBlock& block) {
  for (std::size_t i = 0; i < kBlock; ++i) {
    const double before = time_;
    time_ += block.gaps[i];
    if (time_ < shock_.at) continue;
    if (!in_periods_) {
      block.gaps[i] = std::max(0.0, hastened(time_) - hastened(before));
    } else if (time_ < shock_.at + shock_.duration) {  // rounded at random, to keep the mean
      block.sizes[i] = static_cast<Quantity>(shock_.size * static_cast<double>(block.sizes[i]) +
                                             boost::random::uniform_01<double>()(stream_));
    }
  }
}

Customers::Customers(const Blueprint& blueprint, const SiteStreams& streams, const Shock* shock)
    : has_unit_sizes_(blueprint.size.constant == 1 && !(blueprint.in_periods && shock != nullptr)),
      size_(&blueprint.size),
      size_stream_(blueprint.size.sampler
                       ? std::make_unique<BlockStream>(streams.key(Purpose::kSizes))
                       : nullptr),
      process_(blueprint.arrivals ? blueprint.arrivals(streams.key(Purpose::kArrivals)) : nullptr) {
  if (shock != nullptr && shock->kind == ShockKind::kDemandSurge)
    surge_ = std::make_unique<Surge>(*shock, blueprint.in_periods, streams.key(Purpose::kShocks));
  block_.sizes.fill(to_quantity(blueprint.size.constant));
}

void Customers::refill() {
  if (size_stream_) {
    std::array<double, kBlock> draws;
    size_->sampler(*size_stream_, draws);
    std::ranges::transform(draws, block_.sizes.begin(), to_quantity);
  } else if (surge_) {
    block_.sizes.fill(to_quantity(size_->constant));
  }
  process_->fill(block_);
  if (surge_) surge_->apply(block_);
  next_ = 0;
}

}  // namespace stockproof::detail
