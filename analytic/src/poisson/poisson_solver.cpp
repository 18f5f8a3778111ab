// Unit Poisson demand and a constant lead time: the position is uniform on the policy's window, and
// independent of the demand during the next lead time.

#include "assumptions.hpp"
#include "numerics/poisson_counts.hpp"
#include "solver.hpp"
#include "window/packs.hpp"
#include "window/window_model.hpp"

namespace stockproof::detail {
namespace {

Assumptions poisson_assumptions() {
  return {
      .required = {Feature::kPoissonDemand},
      .supported = kAnyCountUnitAndStart + Features{Feature::kInstantSupply, Feature::kOrderSizes},
      .policies = {PolicyType::kBaseStock, PolicyType::kSS, PolicyType::kRQ}};
}

WindowModel poisson_model(const Node& node) {
  const double rate = arrival_rate(node.demand);
  const double lead_time = constant_lead_time(node).value();
  return lead_time_model(rate, poisson_count(rate * lead_time), std::nullopt, lead_time == 0);
}

Solution evaluate_poisson(const Scenario& scenario, bool with_distribution) {
  const Node& node = scenario.nodes.front();
  WindowModel model = poisson_model(node);
  const Window window = Packs(node.policy).widen(window_of(node.policy));
  Rates rates = model.rates(window);
  rates.deliveries = rates.orders;
  rates.short_deliveries = rates.orders * model.at(window.low + 1).empty;
  Solution solution{{rates},
                    {{"lead_time_demand", model.mean_shortfall()},
                     {"mean_wait", rates.backorders / rates.demand}}};
  if (with_distribution) solution.distribution = model.stock_distribution(window);
  return solution;
}

Search search_poisson(const Scenario& scenario, std::string_view /*method*/) {
  const Node& node = scenario.nodes.front();
  WindowModel model = poisson_model(node);
  return search_windows(model, node.policy, node.costs);
}

}  // namespace

Solver poisson_solver() {
  return {"poisson", poisson_assumptions(), evaluate_poisson, search_poisson};
}

}  // namespace stockproof::detail
