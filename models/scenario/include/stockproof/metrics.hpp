#pragma once

#include <map>
#include <string>
#include <string_view>

namespace stockproof {

/// Long-run rates and averages. docs/reference/commands.md defines each.
enum class Metric {
  kCost,
  kHoldingCost,
  kBackorderCost,
  kShortageCost,
  kOrderCost,
  kUnitCost,
  kWasteCost,
  kReviewCost,
  kOnHand,
  kBackorders,
  kOrderRate,
  kShortageRate,
  kWasteRate,
  kFillRate,
  kSupplierWait,  ///< only where orders can wait for a supplier or an outage
  kCycleService,  ///< a solver that does not compute it leaves it out
};

/// As in the JSON output: "cost", "on_hand".
std::string_view name(Metric metric);

/// Whether the metric is one of the terms that add up to the cost.
bool is_cost_part(Metric metric);

/// A value for each metric that applies.
template <class Value>
using Metrics = std::map<Metric, Value>;

/// The metrics of one copy of a node.
template <class Value>
struct NodeMetrics {
  std::string id;
  Metrics<Value> metrics;
};

}  // namespace stockproof
