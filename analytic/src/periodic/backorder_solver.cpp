// Periodic review with backorders. From one review to the next the position falls by an independent
// step, and the position after a review settles the stock from a lead time later until the next
// order can arrive.

#include <algorithm>
#include <bit>
#include <memory>
#include <utility>

#include "assumptions.hpp"
#include "numerics/poisson_counts.hpp"
#include "numerics/work.hpp"
#include "periodic/periodic_model.hpp"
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
                                                    Feature::kDemandSizes, Feature::kInstantSupply,
                                                    Feature::kOrderSizes},
      .policies = {PolicyType::kBaseStock, PolicyType::kSS, PolicyType::kRQ},
      .further = unmet_periodic};
}

// The demand in a review period and in a lead time, and since a review on average over the time
// that its order covers.
struct Spans {
  MassRun step;
  MassRun lead;
  MassRun during;
  bool ends_with_step = false;  // `during` is just the other two together
};

// Each bit of the review period doubles the periods covered, and may add one more.
Spans spans_in_periods(const Node& node, const std::vector<Mass>& masses) {
  const MassRun demand = as_run(masses);
  const auto periods = static_cast<std::uint64_t>(review_period(node).value());
  MassRun step = demand;
  MassRun totals = demand;  // of 1 period, of 2, and so on
  for (std::uint64_t bit = std::bit_floor(periods) / 2; bit > 0; bit /= 2) {
    totals = overlay(totals, convolve(totals, step, kNegligibleMass));
    step = convolve(step, step, kNegligibleMass);
    if ((periods & bit) == 0) continue;
    step = convolve(step, demand, kNegligibleMass);
    totals = overlay(totals, step);
  }
  for (double& mass : totals.masses) mass /= static_cast<double>(periods);
  const MassRun lead = repeated(demand, lead_periods(node).value());
  if (periods == 1) return {demand, lead, repeated(demand, lead_periods(node).value() + 1), true};
  return {std::move(step), lead, convolve(lead, totals, kNegligibleMass)};
}

// A Poisson count stays at k for 1 / rate on average, if it passes k.
Spans spans_in_time(const Node& node) {
  const double step = arrival_rate(node.demand) * review_period(node).value();
  const double lead = arrival_rate(node.demand) * constant_lead_time(node).value();
  const CountDistribution before = poisson_count(lead);
  const CountDistribution after = poisson_count(lead + step);
  require_room(static_cast<double>(after.last() - before.first()),
               "the demand over a review period");
  std::vector<double> during(after.last() - before.first() + 1);
  for (Quantity k = before.first(); k <= after.last(); ++k)
    during[k - before.first()] = (after.at(k + 1).empty - before.at(k + 1).empty) / step;
  return {poisson_masses(step, kNegligibleMass),
          {before.first(), before.masses()},
          {before.first(), std::move(during)}};
}

SteppedModel::Parts parts_of(Spans spans, double period) {
  QuantityMasses steps;
  double moves = 0;
  Quantity units = spans.step.first;
  for (const double mass : spans.step.masses) {
    if (units > 0 && mass > 1e-30) {
      steps.masses.push_back({units, mass});
      moves += mass;
    }
    ++units;
  }
  for (Mass& mass : steps.masses) mass.probability /= moves;
  // Taking out the reviews with no demand saves a long convolution, and costs no digits if they are
  // few.
  std::optional<CountDistribution> with_next_step;
  if (spans.ends_with_step && moves > 0.5) {
    MassRun idle = spans.lead;
    for (double& mass : idle.masses) mass *= -spans.step.at(0);
    MassRun total = overlay(spans.during, idle);
    for (double& mass : total.masses) mass = std::max(0.0, mass / moves);
    with_next_step.emplace(total.first, std::move(total.masses));
  }
  return {
      .steps = std::move(steps),
      .step_rate = moves / period,
      .review_rate = 1 / period,
      .lead_demand = [lead = std::move(spans.lead)](
                         Quantity /*level*/) { return CountDistribution(lead.first, lead.masses); },
      .shortfall = CountDistribution(spans.during.first, std::move(spans.during.masses)),
      .with_next_step = std::move(with_next_step)};
}

Solution evaluate_periodic(const Scenario& scenario, bool with_distribution) {
  return periodic_model(scenario.nodes.front())->solve(scenario.nodes.front(), with_distribution);
}

Search search_periodic(const Scenario& scenario, std::string_view /*method*/) {
  return search_stepped(*periodic_model(scenario.nodes.front()), scenario.nodes.front());
}

}  // namespace

std::shared_ptr<SteppedModel> periodic_model(const Node& node) {
  const QuantityMasses quantities = listed_masses(node.demand.size);
  return stepped_model(node, quantities, [&] {
    return parts_of(
        has_periods(node) ? spans_in_periods(node, quantities.masses) : spans_in_time(node),
        review_period(node).value());
  });
}

Solver periodic_backorder_solver() {
  return {"periodic", periodic_assumptions(), evaluate_periodic, search_periodic};
}

}  // namespace stockproof::detail
