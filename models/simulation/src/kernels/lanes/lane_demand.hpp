#pragma once

#include <array>
#include <cstdint>
#include <memory>

#include "demand/period_arrivals.hpp"
#include "kernels/lanes/lane_plan.hpp"

namespace stockproof::detail {

/// A block of periods' demands, with a row for each period and a column for each lane.
class LaneDemand {
 public:
  static constexpr auto kPeriods = static_cast<std::int64_t>(kLongestColumn);

  LaneDemand(const PeriodFactory& demand, const NodeModel& model, const PathKey& first,
             std::size_t paths);

  void draw_next_block(engine::detail::Instructions instructions);

  /// The most that a lane demands over the block.
  [[nodiscard]] double most() const { return most_; }
  [[nodiscard]] const Quantity* wide_row(std::int64_t period) const {
    return &wide_[period % kPeriods * kLanes];
  }
  /// Only where the demands fit.
  [[nodiscard]] const std::int32_t* narrow_row(std::int64_t period) const {
    return &narrow_[period % kPeriods * kLanes];
  }

 private:
  alignas(64) std::array<Quantity, kLongestColumn * kLanes> wide_{};
  std::array<std::int32_t, kLongestColumn * kLanes> narrow_{};
  double most_ = 0;
  std::array<std::unique_ptr<PeriodQuantities>, kLanes> quantities_;
};

}  // namespace stockproof::detail
