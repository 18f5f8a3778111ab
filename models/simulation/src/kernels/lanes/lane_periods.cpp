// Compiles the lanes' loop for each kind of vector and stock, and chooses among them.

#include "kernels/lanes/lane_periods.hpp"

namespace stockproof::detail {
namespace {

template <class Periods, class Amount>
[[gnu::always_inline]] inline void run_each_vector(LaneAmounts<Amount>& amounts,
                                                   const LaneStretch& stretch) {
  if constexpr (Periods::kWidth == kLanes) return Periods(amounts, stretch, 0).run();
  for (std::size_t lane = 0; lane < stretch.paths; lane += Periods::kWidth)
    Periods(amounts, stretch, lane).run();
}

template <class Amount, Ageing kAgeing, bool kScatters, bool kVaries>
void run_portably(LaneAmounts<Amount>& amounts, const LaneStretch& stretch) {
  run_each_vector<LanePeriods<Amount, 16, kAgeing, kScatters, kVaries>>(amounts, stretch);
}

template <class Amount, Ageing kAgeing, bool kScatters, bool kVaries>
#ifdef __x86_64__
[[gnu::target("avx2")]]
#endif
void run_with_avx2(LaneAmounts<Amount>& amounts, const LaneStretch& stretch) {
  run_each_vector<LanePeriods<Amount, 32, kAgeing, kScatters, kVaries>>(amounts, stretch);
}

template <class Amount, Ageing kAgeing, bool kVaries>
constexpr std::array kLaneLoops{&run_portably<Amount, kAgeing, false, kVaries>,
                                &run_portably<Amount, kAgeing, true, kVaries>,
                                &run_with_avx2<Amount, kAgeing, false, kVaries>,
                                &run_with_avx2<Amount, kAgeing, true, kVaries>};

template <class Amount, bool kVaries>
constexpr std::array kLoopsByAgeing{kLaneLoops<Amount, Ageing::kNone, kVaries>,
                                    kLaneLoops<Amount, Ageing::kFifo, kVaries>,
                                    kLaneLoops<Amount, Ageing::kLifo, kVaries>};

}  // namespace

template <class Amount>
void run_lane_periods(LaneAmounts<Amount>& amounts, const LaneStretch& stretch,
                      engine::detail::Instructions instructions) {
  const auto& loops =
      (amounts.by_period.empty()
           ? kLoopsByAgeing<Amount, false>
           : kLoopsByAgeing<Amount, true>)[static_cast<std::size_t>(stretch.plan->ageing)];
  const bool has_avx2 = instructions != engine::detail::Instructions::kPortable;
  loops[(has_avx2 ? 2 : 0) + (stretch.plan->scatters ? 1 : 0)](amounts, stretch);
}

template void run_lane_periods(LaneAmounts<std::int32_t>&, const LaneStretch&,
                               engine::detail::Instructions);
template void run_lane_periods(LaneAmounts<double>&, const LaneStretch&,
                               engine::detail::Instructions);

}  // namespace stockproof::detail
