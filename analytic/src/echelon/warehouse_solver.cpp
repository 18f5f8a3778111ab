#include "assumptions.hpp"
#include "echelon/warehouse_search.hpp"
#include "stockproof/detail/tree.hpp"

namespace stockproof::detail {

Unmet unmet_warehouse(const Scenario& scenario) {
  const Tree tree(scenario);
  const std::size_t top = tree.top_down.front();
  if (tree.supplied[top].size() + 1 != scenario.nodes.size())
    return "one warehouse that supplies every other node";
  const Node& warehouse = scenario.nodes[top];
  if (has_customers(warehouse)) return need_at(warehouse, "no customers");
  if (warehouse.policy.delay.value_or(0) > 0) return need_at(warehouse, "no delay");
  for (const std::size_t i : tree.supplied[top]) {
    const Node& store = scenario.nodes[i];
    if (constant_lead_time(store) == 0 && constant_lead_time(warehouse) == 0)
      return need_at(store, "a lead time above 0") + " or at its supplier";
  }
  return std::nullopt;
}

Solver warehouse_solver() {
  return {.name = "warehouse",
          .assumptions = {.required = {Feature::kNetwork, Feature::kPoissonDemand},
                          .supported = kAnyCountUnitAndStart + Features{Feature::kInstantSupply},
                          .policies = {PolicyType::kRQ, PolicyType::kBaseStock},
                          .further = unmet_warehouse},
          .evaluate = [](const Scenario& scenario,
                         bool /*with_distribution*/) { return solve_warehouse(scenario); },
          .search = [](const Scenario& open,
                       std::string_view /*method*/) { return search_warehouse(open, {}); },
          .search_network = search_warehouse};
}

}  // namespace stockproof::detail
