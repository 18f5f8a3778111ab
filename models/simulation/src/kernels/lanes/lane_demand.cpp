#include "kernels/lanes/lane_demand.hpp"

#include <algorithm>

namespace stockproof::detail {
namespace {

// Returns the largest of the lanes' sums.
[[gnu::always_inline]] inline Quantity copy_low_halves(const Quantity* wide, std::int32_t* narrow) {
  std::array<Quantity, kLanes> sums{};
  for (std::size_t row = 0; row < kLongestColumn; ++row, wide += kLanes, narrow += kLanes) {
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
      sums[lane] += wide[lane];
      narrow[lane] = static_cast<std::int32_t>(wide[lane]);
    }
  }
  return std::ranges::max(sums);
}

#ifdef __x86_64__
[[gnu::target("avx2")]]
#endif
Quantity
copy_low_halves_with_avx2(const Quantity* wide, std::int32_t* narrow) {
  return copy_low_halves(wide, narrow);
}

}  // namespace

LaneDemand::LaneDemand(const PeriodFactory& demand, const NodeModel& model, const PathKey& first,
                       std::size_t paths) {
  for (std::size_t lane = 0; lane < paths; ++lane) {
    const PathKey key{first.seed, first.replication + lane};
    quantities_[lane] = demand(key.streams(model, 0).key(Purpose::kArrivals));
  }
}

void LaneDemand::draw_next_block(engine::detail::Instructions instructions) {
  for (std::size_t lane = 0; lane < kLanes && quantities_[lane]; ++lane)
    quantities_[lane]->fill({&wide_[lane], kLongestColumn, kLanes});
  most_ = static_cast<double>(instructions == engine::detail::Instructions::kPortable
                                  ? copy_low_halves(wide_.data(), narrow_.data())
                                  : copy_low_halves_with_avx2(wide_.data(), narrow_.data()));
}

}  // namespace stockproof::detail
