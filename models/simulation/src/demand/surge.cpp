#include "demand/surge.hpp"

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

}  // namespace stockproof::detail
