#include "stockproof/metrics.hpp"

#include <algorithm>

#include "stockproof/detail/metric_table.hpp"
#include "stockproof/detail/tree.hpp"

namespace stockproof {
namespace detail {

std::span<const MetricForm> metric_forms() {
  static const std::vector<MetricForm> forms{
      {.metric = Metric::kCost,
       .name = "cost",
       .unit = MetricUnit::kMoney,
       .has_node_columns = true,
       .by_period = true},
      {Metric::kHoldingCost, "holding_cost", MetricUnit::kCostPart},
      {Metric::kBackorderCost, "backorder_cost", MetricUnit::kCostPart},
      {Metric::kShortageCost, "shortage_cost", MetricUnit::kCostPart},
      {Metric::kOrderCost, "order_cost", MetricUnit::kCostPart},
      {Metric::kUnitCost, "unit_cost", MetricUnit::kCostPart},
      {Metric::kWasteCost, "waste_cost", MetricUnit::kCostPart},
      {Metric::kReviewCost, "review_cost", MetricUnit::kCostPart},
      {.metric = Metric::kOnHand,
       .name = "on_hand",
       .unit = MetricUnit::kStock,
       .has_node_columns = true,
       .by_period = true},
      {.metric = Metric::kBackorders,
       .name = "backorders",
       .unit = MetricUnit::kStock,
       .has_node_columns = true,
       .by_period = true},
      {.metric = Metric::kOrderRate,
       .name = "order_rate",
       .unit = MetricUnit::kOther,
       .by_period = true},
      {.metric = Metric::kShortageRate,
       .name = "shortage_rate",
       .unit = MetricUnit::kStock,
       .by_period = true},
      {.metric = Metric::kWasteRate,
       .name = "waste_rate",
       .unit = MetricUnit::kStock,
       .hidden_at_zero = true,
       .by_period = true},
      {.metric = Metric::kFillRate,
       .name = "fill_rate",
       .unit = MetricUnit::kShare,
       .has_node_columns = true,
       .by_period = true},
      {.metric = Metric::kSupplierWait,
       .name = "supplier_wait",
       .unit = MetricUnit::kOther,
       .measured_at = can_wait,
       .why_not_measured = "no order can wait for a supplier or an outage"},
      {.metric = Metric::kCycleService,
       .name = "cycle_service",
       .unit = MetricUnit::kShare,
       .has_node_columns = true},
      {.metric = Metric::kSalvageCost,
       .name = "salvage_cost",
       .unit = MetricUnit::kCostPart,
       .measured_at = [](const Node& node) { return node.costs.salvage != 0; },
       .why_not_measured = "there is no costs.salvage",
       .needs_horizon = true},
      {.metric = Metric::kTotalCost,
       .name = "total_cost",
       .unit = MetricUnit::kMoney,
       .measured_at = [](const Node& node) { return node.planning_horizon.has_value(); },
       .why_not_measured = "there is no planning_horizon",
       .needs_horizon = true},
  };
  return forms;
}

const MetricForm& form_of(Metric metric) {
  return metric_forms()[static_cast<std::size_t>(metric)];
}

const std::vector<std::string_view>& metric_names() {
  static const std::vector<std::string_view> names = [] {
    std::vector<std::string_view> all;
    for (const MetricForm& form : metric_forms()) all.push_back(form.name);
    return all;
  }();
  return names;
}

bool may_be_negative(Metric metric) {
  return metric == Metric::kCost || metric == Metric::kSalvageCost || metric == Metric::kTotalCost;
}

bool MetricForm::applies_to(const Node& node) const {
  return measured_at == nullptr || measured_at(node);
}

bool MetricForm::applies_to(const Scenario& scenario) const {
  return std::ranges::any_of(scenario.nodes, [this](const Node& node) { return applies_to(node); });
}

}  // namespace detail

std::string_view name(Metric metric) {
  return detail::form_of(metric).name;
}

bool is_cost_part(Metric metric) {
  return detail::form_of(metric).unit == detail::MetricUnit::kCostPart;
}

}  // namespace stockproof
