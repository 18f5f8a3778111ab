#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace stockproof {

/// Rates and averages, in the long run or over a planning horizon. docs/reference/commands.md
/// defines each.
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
  kSalvageCost,   ///< only with `costs.salvage`; a refund is negative
  kTotalCost,     ///< only with a planning horizon
};

/// As in the JSON output: "cost", "on_hand".
std::string_view name(Metric metric);

/// Whether the metric is one of the terms that add up to the cost.
bool is_cost_part(Metric metric);

/// A value for each metric that applies.
template <class Value>
using Metrics = std::map<Metric, Value>;

/// The rates and averages within one period of the cycle, or of the planning horizon.
template <class Value>
struct PeriodMetrics {
  double time = 0;  ///< at which it starts
  double length = 1;
  Value demand{};   ///< units per unit of time
  Value ordered{};  ///< units per unit of time
  Metrics<Value> metrics;
};

/// The metrics of one copy of a node.
template <class Value>
struct NodeMetrics {
  std::string id;
  Metrics<Value> metrics;
  std::vector<PeriodMetrics<Value>> by_period;  ///< in a network that varies in time
};

}  // namespace stockproof
