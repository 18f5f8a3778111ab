#include "metrics/measurements.hpp"

#include <algorithm>
#include <vector>

#include "stockproof/detail/tree.hpp"

namespace stockproof::detail {

double TallyView::asked() const {
  return tally.demanded + (customers_only ? 0 : tally.requested);
}

double TallyView::short_units() const {
  return tally.short_units + (customers_only ? 0 : tally.short_requests);
}

double TallyView::backlog_area() const {
  if (!customers_only) return tally.backlog_area;
  return has_customers(node) ? std::max(0.0, tally.backlog_area - tally.owed_area) : 0;
}

bool TallyView::counts_cycles() const {
  return !customers_only || has_customers(node);
}

std::span<const Measurement> measurements() {
  using View = const TallyView&;
  static const std::vector<Measurement> all{
      {Metric::kCost, nullptr},
      {Metric::kHoldingCost, [](View v) { return v.costs.holding * v.tally.on_hand_area; }},
      {Metric::kBackorderCost, [](View v) { return v.costs.backorder * v.tally.backlog_area; }},
      {Metric::kShortageCost,
       [](View v) { return v.costs.shortage * (v.tally.short_units + v.tally.short_requests); }},
      {Metric::kOrderCost, [](View v) { return v.costs.order * v.tally.orders; }},
      {Metric::kUnitCost, [](View v) { return v.costs.unit * v.tally.units_ordered; }},
      {Metric::kWasteCost, [](View v) { return v.costs.waste * v.tally.wasted; }},
      {Metric::kReviewCost, [](View v) { return v.costs.review * v.tally.reviews; }},
      {Metric::kOnHand, [](View v) { return v.tally.on_hand_area; }},
      {Metric::kBackorders, [](View v) { return v.backlog_area(); }},
      {Metric::kOrderRate, [](View v) { return v.tally.orders; }},
      {Metric::kShortageRate, [](View v) { return v.short_units(); }},
      {Metric::kWasteRate, [](View v) { return v.tally.wasted; }},
      {Metric::kFillRate, [](View v) { return v.asked() - v.short_units(); },
       [](View v) { return v.asked(); }, 1},
      {Metric::kSupplierWait, [](View v) { return v.tally.waiting_area; },
       [](View v) { return can_wait(v.node) ? v.tally.units_ordered : 0; }},
      {Metric::kCycleService,
       [](View v) { return v.counts_cycles() ? v.tally.cycles - v.tally.short_cycles : 0; },
       [](View v) { return v.counts_cycles() ? v.tally.cycles : 0; }},
      {Metric::kSalvageCost, [](View v) { return -v.costs.salvage * v.tally.left_at_end; }},
      {Metric::kTotalCost, nullptr},
  };
  return all;
}

}  // namespace stockproof::detail
