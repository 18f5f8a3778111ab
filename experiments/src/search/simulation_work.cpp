#include "search/simulation_work.hpp"

#include <algorithm>

#include "stockproof/detail/distribution_math.hpp"
#include "stockproof/detail/periods.hpp"
#include "stockproof/detail/policy_table.hpp"
#include "stockproof/detail/timetable.hpp"

// The figures were measured on the machine of docs/reference/performance.md.

namespace stockproof::detail {
namespace {

double work_to_draw(const Distribution& distribution) {
  if (constant_value(distribution)) return 0;
  if (std::holds_alternative<dist::Exponential>(distribution.family)) return 1;
  if (std::holds_alternative<dist::Normal>(distribution.family) ||
      std::holds_alternative<dist::Uniform>(distribution.family))
    return 6;
  if (std::holds_alternative<dist::NegativeBinomial>(distribution.family) ||
      std::holds_alternative<dist::PhaseType>(distribution.family))
    return 80;
  return std::holds_alternative<dist::Poisson>(distribution.family) ? 35 : 13;
}

// What a node's features add to the cost of plain events, for each unit of time.
double further_work(const Node& node) {
  const Features features = features_of(node);
  const double customers = arrival_rate(node.demand);
  const double units = unit_rate(node.demand);
  const std::optional<double> period = review_period(node);
  const double decisions = period ? 1 / *period : customers;
  const double orders = std::min(decisions, units / static_cast<double>(cycle_units(node.policy)));
  double work = 0;
  if (!has_periods(node)) work += customers * work_to_draw(node.demand.size);
  if (const auto* renewal = std::get_if<RenewalArrivals>(&node.demand.arrivals))
    work += customers * work_to_draw(renewal->interarrival);
  if (features.has(Feature::kMarkovDemand)) work += 3 * customers;
  if (!period && (features.has(Feature::kLostSales) || features.has(Feature::kDemandSizes)))
    work += 25 * orders;
  if (features.has(Feature::kRandomLeadTime)) work += 90 * orders;
  if (const auto* machine = std::get_if<MachineSupply>(&node.supply.source))
    work += units * (4 + work_to_draw(machine->production_time));
  if (features.has(Feature::kProjection)) {
    const double deliveries =
        mean(std::get<LeadTimeSupply>(node.supply.source).lead_time) * decisions;
    work += decisions * (100 + 85 * deliveries * (1 + deliveries / 50));
  }
  if (node.policy.type == PolicyType::kMyopic) {
    const double values = 8 * std::sqrt(variance(node.demand.size)) + 2;
    const double periods = mean(std::get<LeadTimeSupply>(node.supply.source).lead_time) +
                           (node.shelf_life ? mean(*node.shelf_life) : 20);
    work += 4 * values * values * periods;
  }
  if (node.shelf_life) {
    work += draws_each_life(node)                ? 220 * units
            : features.has(Feature::kRandomLife) ? 4 * customers + 80 * orders
                                                 : 40 * orders;
  }
  return work;
}

double work_for_events(const Scenario& scenario, const Simulator& simulator) {
  const Node& node = scenario.nodes.front();
  if (scenario.nodes.size() > 1) return simulator.kernel().empty() ? 50 : 10;
  // Each period's quantity has a distribution of its own, so no table can serve.
  if (features_of(node).has(Feature::kSmoothedLevel)) return 50;
  if (simulator.kernel() == "lanes") {
    const bool has_table_by_bands = variance(node.demand.size) > 1e4;
    return 0.6 + (has_table_by_bands ? 0.6 : 0) + (has_hidden_states(node) ? 1.2 : 0) +
           (features_of(node).has(Feature::kRandomLeadTime) ? 0.9 : 0);
  }
  const double plain = simulator.kernel().empty() ? (node.count > 1 ? 70 : 30)
                       : has_periods(node)        ? 8
                                                  : 4.5;
  return plain + further_work(node) / simulator.model().event_rate;
}

}  // namespace

bool draws_each_life(const Node& node) {
  return features_of(node).has(Feature::kRandomLife) &&
         !(std::holds_alternative<dist::Exponential>(node.shelf_life->family) &&
           node.shelf_life->shift == 0);
}

double work_per_event(const Scenario& scenario, const Simulator& simulator) {
  const double work = work_for_events(scenario, simulator);
  const std::optional<Timetable> timetable = timetable_of(scenario.nodes);
  if (!timetable) return work;
  // A path of a finite horizon is short, so starting and reading it count.
  const double readings = features_of(scenario).has(Feature::kCostSchedule)
                              ? 150 * static_cast<double>(timetable->count)
                              : 0;
  // Hundreds of wide tables do not stay in the cache.
  const Node& node = scenario.nodes.front();
  const bool misses_cache =
      timetable->count > 64 && has_periods(node) && variance(node.demand.size) > 1e5;
  return 1.4 * work + (misses_cache ? 4 : 0) +
         (timetable->horizon
              ? (2500 + readings) / (simulator.model().event_rate * *timetable->horizon)
              : 0);
}

}  // namespace stockproof::detail
