#pragma once

// Most demands trigger no order. A kernel takes a run of them in one tight loop, with the stock and
// the tally in registers.

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>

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

}  // namespace stockproof::detail
