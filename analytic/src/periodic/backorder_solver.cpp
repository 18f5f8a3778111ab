// Periodic review with backorders. From one review to the next the position falls by an independent
// step, and the position after a review settles the stock from a lead time later until the next
// order can arrive.

#include <memory>

#include "assumptions.hpp"
#include "numerics/poisson_counts.hpp"
#include "numerics/work.hpp"
#include "periodic/period_system.hpp"
#include "solver.hpp"
#include "stepped/stepped_model.hpp"
#include "stockproof/detail/periods.hpp"

namespace stockproof::detail {
namespace {

Unmet unmet_periodic(const Scenario& scenario) {
  if (has_periods(scenario.nodes.front())) return unmet_period_limits(scenario);
  return unless(!features_of(scenario).has(Feature::kDemandSizes),
                "demands of one unit each, or per_period demand");
}

Assumptions periodic_assumptions() {
  return {
      .required = {Feature::kPeriodicReview},
      .supported = kAnyCountUnitAndStart + Features{Feature::kPoissonDemand, Feature::kPeriodDemand,
                                                    Feature::kDemandSizes, Feature::kInstantSupply},
      .policies = {PolicyType::kBaseStock, PolicyType::kSS, PolicyType::kRQ},
      .further = unmet_periodic};
}

// The demand in a review period, and since the review at its start, on average, and at its end.
struct Spans {
  CountDistribution step;
  CountDistribution before;
  CountDistribution during;
  CountDistribution after;
};

Spans spans_in_periods(const Node& node) {
  const std::vector<Mass> demand = quantity_masses(node.demand.size).masses;
  const auto periods = static_cast<Quantity>(review_period(node).value());
  const CountDistribution before = demand_over(lead_periods(node).value(), demand);
  CountDistribution after = before;
  std::vector<double> during;
  for (Quantity period = 0; period < periods; ++period) {
    after = plus_demand(after, demand);
    const Quantity offset = after.first() - before.first();
    require_room(static_cast<double>(after.last() - before.first()),
                 "the demand over several periods");
    during.resize(std::max<std::size_t>(during.size(), offset + after.masses().size()));
    for (std::size_t k = 0; k < after.masses().size(); ++k) {
      during[offset + k] += after.masses()[k] / static_cast<double>(periods);
    }
  }
  return {demand_over(periods, demand), before, {before.first(), during}, after};
}

// A Poisson count stays at k for 1 / rate on average, if it passes k.
Spans spans_in_time(const Node& node) {
  const double step = arrival_rate(node.demand) * review_period(node).value();
  const double lead = arrival_rate(node.demand) * constant_lead_time(node).value();
  const CountDistribution before = poisson_count(lead);
  const CountDistribution after = poisson_count(lead + step);
  require_room(static_cast<double>(after.last() - before.first()),
               "the demand over a review period");
  std::vector<double> during;
  for (Quantity k = before.first(); k <= after.last(); ++k) {
    during.push_back((after.at(k + 1).empty - before.at(k + 1).empty) / step);
  }
  return {poisson_count(step), before, {before.first(), during}, after};
}

SteppedModel periodic_model(const Node& node) {
  const auto spans = std::make_shared<const Spans>(has_periods(node) ? spans_in_periods(node)
                                                                     : spans_in_time(node));
  const double period = review_period(node).value();
  const double moves = spans->step.at(1).empty;
  QuantityMasses steps;
  Quantity units = spans->step.first();
  for (const double mass : spans->step.masses()) {
    if (units > 0 && mass > 1e-30) steps.masses.push_back({units, mass / moves});
    ++units;
  }
  return SteppedModel({.steps = std::move(steps),
                       .step_rate = moves / period,
                       .review_rate = 1 / period,
                       .shortfall = [spans](Quantity /*level*/) { return spans->during; },
                       .short_rate =
                           [spans, period](Quantity level) {
                             return (spans->after.at(level).backorders -
                                     spans->before.at(level).backorders) /
                                    period;
                           }});
}

Solution evaluate_periodic(const Scenario& scenario, bool with_distribution) {
  return periodic_model(scenario.nodes.front()).solve(scenario.nodes.front(), with_distribution);
}

Search search_periodic(const Scenario& scenario, std::string_view /*method*/) {
  SteppedModel model = periodic_model(scenario.nodes.front());
  return search_stepped(model, scenario.nodes.front());
}

}  // namespace

Solver periodic_backorder_solver() {
  return {"periodic", periodic_assumptions(), evaluate_periodic, search_periodic};
}

}  // namespace stockproof::detail
