#include "stockproof/metrics.hpp"

namespace stockproof {

std::string_view name(Metric metric) {
  switch (metric) {
    case Metric::kCost: return "cost";
    case Metric::kHoldingCost: return "holding_cost";
    case Metric::kBackorderCost: return "backorder_cost";
    case Metric::kShortageCost: return "shortage_cost";
    case Metric::kOrderCost: return "order_cost";
    case Metric::kUnitCost: return "unit_cost";
    case Metric::kWasteCost: return "waste_cost";
    case Metric::kReviewCost: return "review_cost";
    case Metric::kOnHand: return "on_hand";
    case Metric::kBackorders: return "backorders";
    case Metric::kOrderRate: return "order_rate";
    case Metric::kShortageRate: return "shortage_rate";
    case Metric::kWasteRate: return "waste_rate";
    case Metric::kFillRate: return "fill_rate";
    case Metric::kSupplierWait: return "supplier_wait";
  }
  return {};
}

bool is_cost_part(Metric metric) {
  return metric >= Metric::kHoldingCost && metric <= Metric::kReviewCost;
}

}  // namespace stockproof
