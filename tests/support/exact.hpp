#pragma once

#include <limits>
#include <stdexcept>
#include <string>

#include "scenarios.hpp"
#include "stockproof/optimize.hpp"

namespace stockproof::test {

inline double cost_of(const Scenario& scenario, const std::string& solver = {}) {
  return analyze(scenario, {solver}).metrics.at(Metric::kCost);
}

inline double cost_of(const Optimum& optimum) {
  return optimum.analysis.metrics.at(Metric::kCost);
}

template <class Value = double>
Value detail_of(const Analysis& analysis, const std::string& name) {
  for (const Detail& item : analysis.details) {
    if (item.name == name) return std::get<Value>(item.value);
  }
  throw std::out_of_range(name);
}

inline void expect_same_metrics(const Metrics<double>& actual, const Metrics<double>& expected,
                                double tolerance) {
  for (const auto& [metric, value] : expected) {
    EXPECT_NEAR(actual.at(metric), value, tolerance * (value + 1e-4)) << name(metric);
  }
}

/// The least cost over every window (s, S] from `lowest` to `highest` that `allowed(s, S)` admits.
template <class Allowed>
double least_by_enumeration(Scenario scenario, Quantity lowest, Quantity highest,
                            const Allowed& allowed) {
  double least = std::numeric_limits<double>::infinity();
  Policy& policy = scenario.nodes.front().policy;
  for (Quantity low = lowest; low < highest; ++low) {
    for (Quantity high = low + 1; high <= highest; ++high) {
      if (!allowed(low, high) || (policy.type == PolicyType::kBaseStock && high > low + 1))
        continue;
      if (policy.reorder_point) policy.reorder_point = low;
      if (policy.order_up_to) policy.order_up_to = high;
      if (policy.order_quantity) policy.order_quantity = high - low;
      least = std::min(least, cost_of(scenario));
    }
  }
  return least;
}

}  // namespace stockproof::test
