#pragma once

// The system has a block of totals, and then each node has one. A block holds the first totals,
// then the numerator of each metric, and then the denominators that there are.

#include <algorithm>
#include <cmath>
#include <span>

#include "metrics/measurements.hpp"
#include "stockproof/detail/metric_table.hpp"
#include "stockproof/engine/estimate.hpp"

namespace stockproof::detail {

enum FirstTotals : std::size_t {
  kNetStock,
  kGrossStock,
  kDemandControl,
  kSupplyControl,
  kFirstNumerator
};

inline std::size_t numerator_of(Metric metric) {
  return kFirstNumerator + static_cast<std::size_t>(metric);
}

inline std::size_t totals_in_block() {
  static const std::size_t count =
      kFirstNumerator + measurements().size() +
      std::ranges::count_if(measurements(), [](const auto& m) { return m.denominator != nullptr; });
  return count;
}

/// `share` is 1 over the number of copies that the block is the mean of.
inline void add_to_block(const TallyView& view, double share, std::span<double> block) {
  const Tally& tally = view.tally;
  block[kNetStock] += (tally.on_hand_area - tally.backlog_area) * share;
  block[kGrossStock] += (tally.on_hand_area + tally.backlog_area) * share;
  block[kDemandControl] += tally.demand_control * share;
  block[kSupplyControl] += tally.supply_control * share;
  const std::span<const MetricForm> forms = metric_forms();
  std::size_t next_denominator = kFirstNumerator + forms.size();
  double cost = 0;
  for (const Measurement& measurement : measurements()) {
    if (measurement.numerator == nullptr) continue;
    const MetricUnit unit = forms[static_cast<std::size_t>(measurement.metric)].unit;
    const double total =
        measurement.numerator(view) * (unit == MetricUnit::kStock ? view.node.resolution : 1);
    if (unit == MetricUnit::kCostPart) cost += total;
    block[numerator_of(measurement.metric)] += total * share;
    if (measurement.denominator != nullptr)
      block[next_denominator++] += measurement.denominator(view) * share;
  }
  block[numerator_of(Metric::kCost)] += cost * share;
  // The engine divides it by the time, which is the horizon.
  block[numerator_of(Metric::kTotalCost)] += cost * share * view.node.planning_horizon.value_or(0);
}

/// Control variates can take a rare amount a little past its bounds.
inline void keep_in_bounds(const MetricForm& form, bool has_refund, engine::Estimate& estimate) {
  if (has_refund && may_be_negative(form.metric)) return;
  estimate.mean = std::clamp(estimate.mean, 0.0, form.unit == MetricUnit::kShare ? 1 : HUGE_VAL);
}

}  // namespace stockproof::detail
