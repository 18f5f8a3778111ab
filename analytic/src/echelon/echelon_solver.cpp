#include <algorithm>
#include <numeric>

#include "assumptions.hpp"
#include "echelon/two_echelon.hpp"
#include "stockproof/detail/tree.hpp"

namespace stockproof::detail {
namespace {

// The supplier's position keeps its remainder by the batch for ever.
bool starts_in_step(const Node& supplier, Quantity batch) {
  const WindowLimits limits = limits_of(supplier.policy);
  const std::vector<Quantity>& pipeline = supplier.initial.pipeline;
  const Quantity on_hand =
      supplier.initial.on_hand.value_or(std::max<Quantity>(limits.high.value_or(0), 0));
  return (std::reduce(pipeline.begin(), pipeline.end(), on_hand) - limits.low.value_or(0)) %
             batch ==
         0;
}

Unmet unmet_two_echelons(const Scenario& scenario) {
  const std::vector<Node>& nodes = scenario.nodes;
  if (nodes.size() != 2 || supplier_of(nodes[0]).has_value() == supplier_of(nodes[1]).has_value())
    return "one supplier and one kind of retailer";
  const Node& supplier = nodes[supplier_of(nodes[0]) ? 1 : 0];
  const Node& retailer = nodes[supplier_of(nodes[0]) ? 0 : 1];
  const Quantity batch = limits_of(retailer.policy).width.value_or(0);
  const Quantity lot = limits_of(supplier.policy).width.value_or(0);
  if (retailer.policy.type == PolicyType::kQRT)
    return need_at(retailer, "a policy of type rQ or base_stock");
  if (batch == 0) return need_at(retailer, "an order_quantity");
  if (has_customers(supplier)) return need_at(supplier, "no customers");
  if (lot == 0 || lot % batch != 0)
    return need_at(supplier, "an order_quantity that is a multiple of the retailers'");
  return unless(
      starts_in_step(supplier, batch),
      need_at(supplier, "an initial position a whole number of batches from the reorder point"));
}

Assumptions echelon_assumptions() {
  return {
      .required = {Feature::kNetwork, Feature::kPoissonDemand},
      .supported = kAnyCountUnitAndStart + Features{Feature::kInstantSupply, Feature::kOrderDelay},
      .policies = {PolicyType::kRQ, PolicyType::kQRT, PolicyType::kBaseStock},
      .further = unmet_two_echelons};
}

template <TwoEchelon::MakeStream kStream>
Solution evaluate_echelon(const Scenario& scenario, bool /*with_distribution*/) {
  Solution solution = TwoEchelon(scenario, kStream).solve();
  if (kStream == renewal_stream) {
    solution.exact = false;
    solution.notes.emplace_back(
        "It takes the gaps between the retailers' orders as independent, which they are not.");
  }
  return solution;
}

template <TwoEchelon::MakeStream kStream>
Search search_echelon(const Scenario& scenario, std::string_view method) {
  Search search = search_two_echelon(TwoEchelon(scenario, kStream), method == "decentralized");
  if (kStream == renewal_stream) search.optimality = Optimality::kHeuristic;
  return search;
}

template <TwoEchelon::MakeStream kStream>
Solver echelon_solver_named(std::string_view name) {
  return {name,
          echelon_assumptions(),
          evaluate_echelon<kStream>,
          search_echelon<kStream>,
          {"centralized", "decentralized"},
          /*holds_order_quantities=*/true};
}

}  // namespace

Solver echelon_solver() {
  return echelon_solver_named<merged_stream>("two-echelon");
}

Solver renewal_echelon_solver() {
  return echelon_solver_named<renewal_stream>("two-echelon-renewal");
}

}  // namespace stockproof::detail
