#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "kernels/lanes/lane_demand.hpp"
#include "kernels/lanes/lane_lead_times.hpp"
#include "kernels/lanes/lane_plan.hpp"

namespace stockproof::detail {

template <class Value>
struct alignas(32) ByLane : std::array<Value, kLanes> {};

/// What the lanes have accrued.
template <class Amount>
struct LaneSums {
  ByLane<Amount> on_hand{};
  ByLane<Amount> net{};
  ByLane<Amount> demanded{};
  ByLane<Amount> short_units{};
  ByLane<Amount> wasted{};
  ByLane<Amount> orders{};
  ByLane<Amount> cycles{};
  ByLane<Amount> short_cycles{};
};

/// What they have accrued in one period of a timetable, over any number of cycles.
template <class Amount>
struct LanePeriodSums {
  enum Sum { kOnHand, kNet, kDemanded, kShort, kWasted, kOrders, kOrdered, kCount };
  std::array<ByLane<Amount>, kCount> sums{};
};

/// The stock in each lane. Amounts are whole, and are held in 32 bits while they are small. Larger
/// ones are held in doubles, which are exact to 2^53 and which every kind of vector can compare.
template <class Amount>
struct LaneAmounts {
  struct Slot {
    ByLane<Amount> units{};
    ByLane<Amount> deliveries{};  ///< if the plan scatters
  };

  ByLane<Amount> net{};
  ByLane<Amount> position{};
  ByLane<Amount> shortfall{};  ///< the largest since the last delivery, if it is positive
  std::vector<Slot> slots;     ///< by the period in which they are due, round and round

  // Perishable units have heights, like a pile in order of arrival. Under FIFO a height counts all
  // the units that ever came, and under LIFO those that were not sold.
  std::vector<ByLane<Amount>> tops;  ///< in each of the last `life` periods, round and round
  ByLane<Amount> base{};             ///< the units received under FIFO, or expired under LIFO
  ByLane<Amount> lowest_top{};       ///< in this round of `tops`, under LIFO

  LaneSums<Amount> sums;                          ///< of the last stretch
  std::vector<LanePeriodSums<Amount>> by_period;  ///< in place of most of those, if the plan varies
  ByLane<Amount> events{};  ///< of the last stretch, but for reviews and demands
};

/// Periods for the lanes to run, within one block of demands.
struct LaneStretch {
  std::int64_t first;
  std::int64_t end;
  std::int64_t first_review;  ///< at or after `first`
  std::size_t age;            ///< the first period's place in `tops`
  std::size_t paths;
  const LanePlan* plan;
  const LaneDemand* demand;
  LaneLeadTimes* lead_times;  ///< if the plan scatters
  const Quantity* orders;     ///< of the first period, under LanePlan::Rule::kGiven
};

/// The inner loop. It is compiled for std::int32_t and double.
template <class Amount>
void run_lane_periods(LaneAmounts<Amount>& amounts, const LaneStretch& stretch,
                      engine::detail::Instructions instructions);

}  // namespace stockproof::detail
