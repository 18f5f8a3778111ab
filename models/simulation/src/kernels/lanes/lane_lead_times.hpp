#pragma once

#include <array>
#include <cstdint>
#include <queue>
#include <vector>

#include "kernels/lanes/lane_plan.hpp"

namespace stockproof::detail {

/// The lead times of each lane's coming orders, and the deliveries too far off to have a slot.
class LaneLeadTimes {
 public:
  static constexpr std::size_t kRow = 2 * kLongestColumn;

  struct LateDelivery {
    std::int64_t due;
    double units;
    std::size_t lane;

    friend bool operator<(const LateDelivery& a, const LateDelivery& b) { return a.due > b.due; }
  };

  LaneLeadTimes(const LanePlan& plan, const PathKey& first, std::size_t paths);

  /// After this, each lane has times for so many orders, which are at most kLongestColumn.
  void draw_for(std::int64_t orders);
  /// Of the times that a lane has used since the last call.
  double take_sum(std::size_t lane);
  /// One of no units is ignored.
  [[gnu::noinline]] void add_late(std::int64_t due, double units, std::size_t lane);

  std::array<Quantity, kLanes * kRow> times;  ///< a row for each lane
  std::array<std::uint32_t, kLanes> next{};   ///< each lane's place in `times`
  std::priority_queue<LateDelivery> late;

 private:
  void count_used(std::size_t lane);

  const LanePlan* plan_;
  std::vector<BlockStream> streams_;
  std::array<std::uint32_t, kLanes> end_{};
  std::array<std::uint32_t, kLanes> counted_{};
  std::array<double, kLanes> sums_{};
};

}  // namespace stockproof::detail
