#include "assumptions.hpp"
#include "numerics/poisson_counts.hpp"
#include "solver.hpp"
#include "stepped/stepped_model.hpp"

namespace stockproof::detail {
namespace {

Assumptions compound_assumptions() {
  return {
      .required = {Feature::kPoissonDemand},
      .supported = kAnyCountUnitAndStart +
                   Features{Feature::kInstantSupply, Feature::kDemandSizes, Feature::kOrderSizes},
      .policies = {PolicyType::kBaseStock, PolicyType::kSS, PolicyType::kRQ}};
}

std::shared_ptr<SteppedModel> compound_model(const Node& node) {
  const double rate = arrival_rate(node.demand) * at_least(node.demand.size, 0.5);
  const double lead_time = constant_lead_time(node).value();
  const QuantityMasses sizes = positive_masses(node.demand.size);
  return stepped_model(node, sizes, [&] {
    return SteppedModel::Parts{
        .steps = sizes,
        .step_rate = rate,
        .lead_demand =
            [=](Quantity level) { return compound_poisson_count(rate * lead_time, sizes, level); },
        .instant = lead_time == 0};
  });
}

Solution evaluate_compound(const Scenario& scenario, bool with_distribution) {
  const Node& node = scenario.nodes.front();
  Solution solution = compound_model(node)->solve(node, with_distribution);
  solution.details.push_back(
      {"lead_time_demand", solution.nodes.front().demand * constant_lead_time(node).value()});
  return solution;
}

Search search_compound(const Scenario& scenario, std::string_view /*method*/) {
  const Node& node = scenario.nodes.front();
  return search_stepped(*compound_model(node), node);
}

}  // namespace

Solver compound_poisson_solver() {
  return {"compound-poisson", compound_assumptions(), evaluate_compound, search_compound};
}

}  // namespace stockproof::detail
