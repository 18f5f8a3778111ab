#pragma once

// The table of metrics, which drives the readers, the schema, the output and the sweep's columns.
// How a metric is measured is not here: the simulator and the solvers each say that for themselves.

#include <span>
#include <string_view>
#include <vector>

#include "stockproof/scenario.hpp"

namespace stockproof::detail {

enum class MetricUnit {
  kMoney,
  kCostPart,  ///< money too, and one of the terms of the cost
  kStock,     ///< an amount or a rate of it, and so scaled by the resolution
  kShare,     ///< from 0 to 1
  kOther
};

struct MetricForm {
  Metric metric;
  std::string_view name;
  MetricUnit unit;
  bool has_node_columns = false;  ///< in a sweep of a network
  bool hidden_at_zero = false;    ///< in a table for people, as a part of the cost always is
  bool (*measured_at)(const Node&) = nullptr;  ///< null for every node
  std::string_view why_not_measured;
  bool by_period = false;      ///< it is also given for each period
  bool needs_horizon = false;  ///< a sweep has its column only then

  [[nodiscard]] bool applies_to(const Node& node) const;
  /// To any of its nodes.
  [[nodiscard]] bool applies_to(const Scenario& scenario) const;
};

/// In the order of the enum.
std::span<const MetricForm> metric_forms();
const MetricForm& form_of(Metric metric);
const std::vector<std::string_view>& metric_names();

/// Only salvage can make a cost negative.
bool may_be_negative(Metric metric);

}  // namespace stockproof::detail
