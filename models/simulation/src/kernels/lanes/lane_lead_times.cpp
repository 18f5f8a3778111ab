#include "kernels/lanes/lane_lead_times.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace stockproof::detail {

LaneLeadTimes::LaneLeadTimes(const LanePlan& plan, const PathKey& first, std::size_t paths)
    : plan_(&plan) {
  times.fill(plan.lead_time);
  for (std::size_t lane = 0; lane < paths && plan.lead_times; ++lane) {
    const PathKey key{first.seed, first.replication + lane};
    streams_.emplace_back(key.streams(*plan.model, 0).key(Purpose::kLeadTimes));
  }
  for (std::size_t lane = 0; lane < kLanes; ++lane)
    next[lane] = counted_[lane] = end_[lane] = static_cast<std::uint32_t>(lane * kRow);
}

void LaneLeadTimes::draw_for(std::int64_t orders) {
  for (std::size_t lane = 0; lane < kLanes; ++lane) {
    if (end_[lane] - next[lane] >= orders) continue;
    count_used(lane);
    const auto row = static_cast<std::uint32_t>(lane * kRow);
    Quantity* const kept =
        std::shift_left(times.data() + row, times.data() + end_[lane], next[lane] - row);
    if (lane < streams_.size()) plan_->lead_times->fill(streams_[lane], {kept, kLongestColumn});
    next[lane] = counted_[lane] = row;
    end_[lane] = static_cast<std::uint32_t>(kept + kLongestColumn - times.data());
  }
}

double LaneLeadTimes::take_sum(std::size_t lane) {
  count_used(lane);
  return std::exchange(sums_[lane], 0);
}

void LaneLeadTimes::add_late(std::int64_t due, double units, std::size_t lane) {
  if (units > 0) late.push({due, units, lane});
}

void LaneLeadTimes::count_used(std::size_t lane) {
  const Quantity* const first = times.data() + std::exchange(counted_[lane], next[lane]);
  sums_[lane] += static_cast<double>(std::reduce(first, std::as_const(times).data() + next[lane]));
}

}  // namespace stockproof::detail
