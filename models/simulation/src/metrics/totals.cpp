#include "metrics/totals.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "metrics/block.hpp"
#include "stockproof/detail/metric_table.hpp"

namespace stockproof::detail {
namespace {

// `place` is the scenario, or one node of it.
void add_measures(const auto& place, engine::Model& model) {
  const std::size_t first = std::exchange(model.total_count, model.total_count + totals_in_block());
  std::size_t next_denominator = first + kFirstNumerator + measurements().size();
  for (const Measurement& measurement : measurements()) {
    engine::Measure& measure = model.measures.emplace_back();
    measure = {first + numerator_of(measurement.metric), std::nullopt, measurement.if_undefined};
    if (measurement.denominator == nullptr) continue;
    // Where it does not apply, a rate of 0 has an interval and a ratio of 0 to 0 would not.
    if (form_of(measurement.metric).applies_to(place)) measure.denominator = next_denominator;
    ++next_denominator;
  }
}

// A run with no delivery has one unfinished cycle. The engine gives it a share of 0 and no
// interval, which is right only if something was short.
void judge_unfinished_cycle(Features features, Metrics<Estimate>& metrics) {
  Estimate& service = metrics.at(Metric::kCycleService);
  const auto is_zero = [&](Metric metric) { return metrics.at(metric).mean == 0; };
  // Supply that takes no time can meet a backlog that no other metric shows.
  if (features.has(Feature::kInstantSupply) && !is_zero(Metric::kOrderRate)) return;
  if (std::isinf(service.half_width) && is_zero(Metric::kCycleService) &&
      is_zero(Metric::kShortageRate) && is_zero(Metric::kBackorders))
    service.mean = 1;
}

Metrics<Estimate> metrics_of(const auto& place, std::span<const Estimate> estimates) {
  Metrics<Estimate> metrics;
  const bool has_refund = form_of(Metric::kSalvageCost).applies_to(place);
  for (const MetricForm& form : metric_forms()) {
    if (!form.applies_to(place)) continue;
    Estimate& estimate = metrics[form.metric] = estimates[static_cast<std::size_t>(form.metric)];
    keep_in_bounds(form, has_refund, estimate);
  }
  judge_unfinished_cycle(features_of(place), metrics);
  return metrics;
}

Metric precision_metric(const Scenario& scenario) {
  const bool priced = std::ranges::any_of(scenario.nodes, [](const Node& node) {
    const Costs& c = node.costs;
    return c.holding + c.backorder + c.shortage + c.order + c.unit + c.waste + c.review > 0 ||
           c.salvage != 0;
  });
  return priced ? Metric::kCost : Metric::kOnHand;
}

}  // namespace

Tally close_tally(Tally& tally, const NodeModel& model, double now, Customers* customers,
                  Draws* supply_times) {
  if (customers != nullptr) tally.demand_control = customers->take_control(tally.demanded, now);
  if (supply_times != nullptr && model.has_supply_control)
    tally.supply_control = supply_times->take_control();
  // Stock that is held only for the slack that breaks ties would look like a drift.
  if (tally.on_hand_area < 4 * model.timing.tie_slack * now * (tally.demanded + 1))
    tally.on_hand_area = 0;
  return std::exchange(tally, {});
}

void add_tally(const Tally& tally, const NetworkModel& network, std::size_t node,
               std::span<double> totals) {
  const NodeModel& model = network.nodes[node];
  const std::span<double> own = totals.subspan((node + 1) * totals_in_block(), totals_in_block());
  add_to_block({tally, *model.node, false}, 1 / static_cast<double>(model.copies), own);
  // A stock point that stands alone is the system. Short replications spend much of their time
  // here.
  if (network.places.size() == 1) {
    std::ranges::copy(own, totals.begin());
  } else {
    add_to_block({tally, *model.node, true}, 1, totals);
  }
}

void describe_totals(const Scenario& scenario, engine::Model& model) {
  add_measures(scenario, model);
  for (const Node& node : scenario.nodes) add_measures(node, model);
  model.target = static_cast<std::size_t>(precision_metric(scenario));
  // Backorders alone can be too sparse to test, so they are watched through sums.
  model.watched = {numerator_of(Metric::kCost), kNetStock, kGrossStock};
  model.controls = {kDemandControl, kSupplyControl};
}

void assign_metrics(const Scenario& scenario, std::span<const Estimate> estimates,
                    Simulation& simulation) {
  simulation.target = precision_metric(scenario);
  simulation.metrics = metrics_of(scenario, estimates);
  for (const Node& node : scenario.nodes) {
    estimates = estimates.subspan(metric_forms().size());
    simulation.nodes.push_back({node.id, metrics_of(node, estimates)});
  }
}

}  // namespace stockproof::detail
