// An item that loses its sales, under a policy that never orders.

#include <algorithm>
#include <utility>

#include "solver.hpp"
#include "stockproof/detail/checks.hpp"
#include "stockproof/detail/periods.hpp"
#include "stockproof/detail/policy_table.hpp"
#include "stockproof/detail/timetable.hpp"

namespace stockproof::detail {
namespace {

// Any initial stock is gone in the long run, and then nothing else about the supply matters.
Solution lose_every_sale(const Scenario& scenario, bool with_distribution) {
  const Node& node = scenario.nodes.front();
  const double demand = unit_rate(node.demand);
  const std::optional<double> period = review_period(node);
  Solution solution{{{.demand = demand, .shortage = demand, .reviews = period ? 1 / *period : 0}}};
  if (with_distribution) solution.distribution = StockDistribution{0, {1}};
  return solution;
}

// Fills in what is free with the values that order least.
Policy emptiest(const Node& node) {
  Policy policy = node.policy;
  const auto* markov = std::get_if<MarkovArrivals>(&node.demand.arrivals);
  for (const PolicyParameter& parameter : form_of(policy.type).parameters) {
    if (is_set(policy, parameter)) continue;
    const Quantity value = parameter.role == ParameterRole::kReorderPoint ? -1
                           : parameter.positive                           ? 1
                                                                          : 0;
    if (const auto* real = std::get_if<PolicyParameter::Time>(&parameter.member)) {
      policy.** real = 0.0;
    } else if (const auto* by_state = std::get_if<PolicyParameter::ByState>(&parameter.member)) {
      policy.** by_state = std::vector(markov != nullptr ? markov->d0.size() : 1, value);
    } else {
      policy.*std::get<std::optional<Quantity> Policy::*>(parameter.member) = value;
    }
  }
  return policy;
}

}  // namespace

bool stocks_nothing(const Scenario& scenario) {
  // The rate of a history or of a user's own process is only an estimate.
  return scenario.nodes.size() == 1 && !varies_in_time(scenario) &&
         !scenario.nodes.front().demand.source && never_orders(scenario.nodes.front());
}

Solver no_stock_solver() {
  return {.name = "no-stock", .evaluate = lose_every_sale};
}

std::optional<Optimum> without_stock(const Scenario& open) {
  Scenario empty = open;
  Node& node = empty.nodes.front();
  node.policy = emptiest(node);
  if (!stocks_nothing(empty)) return std::nullopt;
  return Optimum{{node.policy}, analyze_with(no_stock_solver(), empty, false)};
}

void prefer_no_stock_if_cheaper(const Scenario& open, Optimum& optimum) {
  std::optional<Optimum> none = without_stock(open);
  if (none && none->analysis.metrics.at(Metric::kCost) <=
                  optimum.analysis.metrics.at(Metric::kCost) * (1 + 1e-11)) {
    none->optimality = optimum.optimality;
    optimum = *std::move(none);
  }
  std::vector<std::string>& notes = optimum.analysis.notes;
  if (const auto advice = advice_not_to_stock(open, optimum.policies))
    notes.insert(notes.begin(), *advice);
}

std::optional<std::string> advice_not_to_stock(const Scenario& scenario,
                                               const std::vector<Policy>& policies) {
  if (scenario.nodes.size() > 1 || horizon_of(scenario)) return std::nullopt;
  Node node = scenario.nodes.front();
  node.policy = policies.front();
  if (never_orders(node)) return "Do not stock this item: it is cheaper to lose every sale.";
  const bool has_level =
      std::ranges::any_of(form_of(node.policy.type).parameters, &PolicyParameter::is_level);
  if (node.shortage == Shortage::kBackorder && has_level && top_level(node.policy) <= 0 &&
      !features_of(node).has(Feature::kOrderSizes))
    return "Do not stock this item: order only what customers are already waiting for.";
  return std::nullopt;
}

}  // namespace stockproof::detail
