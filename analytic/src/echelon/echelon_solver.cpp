#include <algorithm>
#include <numeric>

#include "assumptions.hpp"
#include "echelon/two_echelon.hpp"
#include "echelon/warehouse_search.hpp"
#include "stockproof/detail/tree.hpp"

namespace stockproof::detail {
namespace {

constexpr std::string_view kCentralized = "centralized";
constexpr std::string_view kDecentralized = "decentralized";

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

const Node& upper_node(const Scenario& scenario) {
  return scenario.nodes[supplier_of(scenario.nodes[0]) ? 1 : 0];
}

const Node& lower_node(const Scenario& scenario) {
  return scenario.nodes[supplier_of(scenario.nodes[0]) ? 0 : 1];
}

Unmet unmet_batches_of(const Scenario& scenario) {
  return unmet_whole_batches(upper_node(scenario), lower_node(scenario));
}

template <bool kInWholeBatches>
Unmet unmet_two_echelons(const Scenario& scenario) {
  const std::vector<Node>& nodes = scenario.nodes;
  if (nodes.size() != 2 || supplier_of(nodes[0]).has_value() == supplier_of(nodes[1]).has_value())
    return "one supplier and one kind of retailer";
  if (lower_node(scenario).policy.type == PolicyType::kQRT)
    return need_at(lower_node(scenario), "a policy of type rQ or base_stock");
  if (has_customers(upper_node(scenario))) return need_at(upper_node(scenario), "no customers");
  return kInWholeBatches || unmet_warehouse(scenario) ? unmet_batches_of(scenario) : std::nullopt;
}

Assumptions echelon_assumptions(Unmet (*further)(const Scenario&)) {
  return {
      .required = {Feature::kNetwork, Feature::kPoissonDemand},
      .supported = kAnyCountUnitAndStart + Features{Feature::kInstantSupply, Feature::kOrderDelay},
      .policies = {PolicyType::kRQ, PolicyType::kQRT, PolicyType::kBaseStock},
      .further = further};
}

// The model of whole batches covers a delay. The warehouse's covers any other order quantity, and
// gives the cycle service of single units.
Solution evaluate_two_echelons(const Scenario& scenario, bool /*with_distribution*/) {
  if (unmet_batches_of(scenario)) return solve_warehouse(scenario);
  Solution solution = TwoEchelon(scenario, merged_stream).solve();
  if (unmet_warehouse(scenario) || window_of(lower_node(scenario).policy).width() > 1)
    return solution;
  const Solution with_cycles = solve_warehouse(scenario);
  for (std::size_t i = 0; i < solution.nodes.size(); ++i) {
    solution.nodes[i].deliveries = with_cycles.nodes[i].deliveries;
    solution.nodes[i].short_deliveries = with_cycles.nodes[i].short_deliveries;
  }
  return solution;
}

Solution evaluate_as_renewal(const Scenario& scenario, bool /*with_distribution*/) {
  Solution solution = TwoEchelon(scenario, renewal_stream).solve();
  solution.exact = false;
  solution.notes.emplace_back(
      "It takes the gaps between the retailers' orders as independent, which they are not.");
  return solution;
}

Search search_by_method(const Scenario& open, TwoEchelon::MakeStream stream,
                        std::string_view method) {
  if (std::ranges::any_of(open.nodes, has_targets))
    throw InputError("service", "the paper's methods meet no targets; leave out one of the two");
  if (const Unmet need = unmet_batches_of(open))
    throw NoAnswer("the paper's methods need " + *need);
  return search_whole_batches(TwoEchelon(open, stream), method == kDecentralized);
}

Search search_exactly(const Scenario& open, std::string_view method) {
  return method.empty() ? search_two_echelons(open, std::nullopt)
                        : search_by_method(open, merged_stream, method);
}

Search search_as_renewal(const Scenario& open, std::string_view method) {
  Search search = search_by_method(open, renewal_stream, method);
  search.optimality = Optimality::kHeuristic;
  return search;
}

}  // namespace

Unmet unmet_whole_batches(const Node& supplier, const Node& retailer) {
  const Quantity batch = limits_of(retailer.policy).width.value_or(0);
  const Quantity lot = limits_of(supplier.policy).width.value_or(0);
  if (batch == 0) return need_at(retailer, "an order_quantity");
  if (lot == 0 || lot % batch != 0)
    return need_at(supplier, "an order_quantity that is a multiple of the retailers'");
  return unless(
      starts_in_step(supplier, batch),
      need_at(supplier, "an initial position a whole number of batches from the reorder point"));
}

Solver echelon_solver() {
  return {.name = "two-echelon",
          .assumptions = echelon_assumptions(unmet_two_echelons<false>),
          .evaluate = evaluate_two_echelons,
          .search = search_exactly,
          .methods = {kCentralized, kDecentralized},
          .holds_order_quantities = true,
          .search_network = search_two_echelons};
}

Solver renewal_echelon_solver() {
  return {.name = "two-echelon-renewal",
          .assumptions = echelon_assumptions(unmet_two_echelons<true>),
          .evaluate = evaluate_as_renewal,
          .search = search_as_renewal,
          .methods = {kCentralized, kDecentralized},
          .holds_order_quantities = true};
}

}  // namespace stockproof::detail
