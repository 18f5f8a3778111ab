// Lee and Srinivasan's machine. By Fuhrmann and Cooper's decomposition, S less the stock is an
// M/G/1 queue length plus the independent number of demands that have come while nothing is being
// made.

#include <cmath>

#include "assumptions.hpp"
#include "production/arrival_counts.hpp"
#include "production/queue_length.hpp"
#include "solver.hpp"
#include "window/window_model.hpp"

namespace stockproof::detail {
namespace {

Assumptions production_assumptions() {
  return {
      .required = {Feature::kPoissonDemand, Feature::kMachine},
      .supported = kAnyCountUnitAndStart + Features{Feature::kSetupTime, Feature::kInstantSupply},
      .policies = {PolicyType::kBaseStock, PolicyType::kSS}};
}

WindowModel production_model(const Node& node) {
  const auto& machine = std::get<MachineSupply>(node.supply.source);
  const double rate = arrival_rate(node.demand);
  return WindowModel({
      .demand_rate = rate,
      .cycle_rate = rate * (1 - rate * mean(machine.production_time)),
      .shortfall =
          [&machine, rate](Quantity level) {
            return queue_length(machine.production_time, rate, level);
          },
      .set_up = [&machine,
                 rate](Quantity terms) { return arrivals_during(machine.setup_time, rate, terms); },
      .instant_cover =
          [no_setup = cdf(machine.setup_time, 0),
           no_time = cdf(machine.production_time, 0)](Quantity backlog) {
            return no_time == 0 ? 0 : no_setup * std::pow(no_time, static_cast<double>(backlog));
          },
  });
}

Solution evaluate_production(const Scenario& scenario, bool with_distribution) {
  const Node& node = scenario.nodes.front();
  WindowModel model = production_model(node);
  const Window window = window_of(node.policy);
  Rates rates = model.rates(window);
  const Distribution& production_time = std::get<MachineSupply>(node.supply.source).production_time;
  const double load = rates.demand * mean(production_time);
  // The stock rises from each level as often as it falls to it, so as many units find a backlog as
  // demands find no stock. That would not count units made at one instant as one.
  if (cdf(production_time, 0) == 0) {
    rates.deliveries = rates.demand;
    rates.short_deliveries = rates.shortage;
  }
  Solution solution{{rates},
                    {{"load", load},
                     {"mean_cycle", 1 / rates.orders},
                     {"mean_wait", rates.backorders / rates.demand}}};
  if (with_distribution) solution.distribution = model.stock_distribution(window);
  return solution;
}

Search search_production(const Scenario& scenario, std::string_view /*method*/) {
  const Node& node = scenario.nodes.front();
  WindowModel model = production_model(node);
  return search_windows(model, node.policy, node.costs);
}

}  // namespace

Solver production_solver() {
  return {"production", production_assumptions(), evaluate_production, search_production};
}

}  // namespace stockproof::detail
