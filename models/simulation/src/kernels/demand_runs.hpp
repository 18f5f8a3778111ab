#pragma once

// Most demands trigger no order. A kernel takes a run of them in one tight loop, with the stock and
// the tally in registers.

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "demand/customers.hpp"

namespace stockproof::detail {

/// More room than a run can use.
constexpr Quantity kPlenty = Quantity{1} << 61U;

struct DemandRun {
  std::size_t demands;
  Quantity units;
  double next_time;  ///< of the step after it
};

/// Calls `visit(units_before, size, time)` for each coming demand before `until`, while they fit in
/// `room` and neither the state nor the block changes. It uses none of them up.
template <Features kFeatures, class Visit>
[[nodiscard]] DemandRun scan_demands(const Customers& customers, double until, Quantity room,
                                     Visit visit) {
  static_assert(kBlock == 64);
  constexpr std::uint64_t kLastStep = std::uint64_t{1} << (kBlock - 1);
  const ArrivalBlock& block = customers.block();
  const std::size_t first = customers.index();
  std::size_t end = kFeatures.has(Feature::kMarkovDemand)
                        ? first + std::countr_zero((block.changes.to_ullong() | kLastStep) >> first)
                        : kBlock - 1;
  std::size_t next = first;
  double time = customers.time();
  if constexpr (kFeatures.has(Feature::kDemandSizes)) {
    Quantity units = 0;
    for (; next < end && time < until && units + block.sizes[next] <= room;
         time += block.gaps[++next]) {
      visit(units, block.sizes[next], time);
      units += block.sizes[next];
    }
    return {next - first, units, time};
  }
  for (end = std::min<std::size_t>(end, first + room); next < end && time < until;
       time += block.gaps[++next])
    visit(static_cast<Quantity>(next - first), 1, time);
  return {next - first, static_cast<Quantity>(next - first), time};
}

/// The times of demands of one unit, in a list for each stock point.
class DemandTimes {
 public:
  [[nodiscard]] const double* data() const { return times_.data(); }
  [[nodiscard]] std::size_t size() const { return size_; }
  void clear() { size_ = 0; }

  /// Uses up and lists the demands before `until`, and returns their number. The time of the next
  /// one follows them.
  std::size_t draw(Customers& customers, double until) {
    const std::size_t first = size_;
    for (;; customers.advance()) {
      if (times_.size() < size_ + kBlock) times_.resize(2 * size_ + kBlock);
      double* const times = times_.data() + size_;
      const DemandRun run = scan_demands<Features{}>(
          customers, until, kPlenty,
          [times](Quantity before, Quantity /*size*/, double time) { times[before] = time; });
      customers.skip(run.demands, run.next_time);
      times[run.demands] = run.next_time;
      size_ += run.demands + 1;
      if (run.next_time >= until) return size_ - first - 1;
    }
  }

 private:
  std::vector<double> times_;
  std::size_t size_ = 0;
};

}  // namespace stockproof::detail
