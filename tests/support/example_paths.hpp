#pragma once

#include <string>
#include <utility>
#include <vector>

#include "scenarios.hpp"
#include "stockproof/detail/simulator.hpp"

namespace stockproof::test {

/// Between them they reach every kernel, and the general simulator.
inline const std::vector<std::pair<std::string, Changes>> kExampleCases{
    {"reorder-quantity", {}},
    {"reorder-quantity", {"supply.lead_time=0", "policy.reorder_point=-3"}},
    {"demand-sizes", {}},
    {"lost-sales", {}},
    {"production", {}},
    {"production", {"supply.production_time=4"}},
    {"production-setup", {}},
    {"mmpp", {}},
    {"map", {}},
    {"order-delay", {}},
    {"order-delay-weibull", {}},
    {"decay", {}},
    {"fixed-life", {}},
    {"periodic", {}},
    {"weekly-review", {}},
    {"projected", {"shelf_life=3", "policy.order_multiple=4"}},
    {"serial", {}},
    {"network", {}},
    {"two-echelon", {"nodes.retailer.count=300", "nodes.supplier.policy.reorder_point=150"}},
    {"two-echelon", {"nodes.retailer.shelf_life=3", "nodes.retailer.shortage=lost"}},
    {"two-echelon", {R"(nodes.retailer.supply.lead_time={"type": "normal", "mean": 1, "sd": 1})"}},
};

/// It stops to take them after each `slice` of events.
inline std::vector<double> totals_of(const detail::Simulator& simulator, std::uint64_t replication,
                                     double horizon, std::uint64_t slice) {
  const auto path = simulator.start(1, replication);
  std::vector<double> totals(simulator.model().total_count);
  while (path->advance(horizon, slice) >= slice) path->take_totals(totals);
  path->take_totals(totals);
  return totals;
}

}  // namespace stockproof::test
