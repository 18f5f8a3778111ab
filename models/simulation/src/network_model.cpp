#include "network_model.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "metrics/control_variates.hpp"
#include "policies/sized_rule.hpp"
#include "random/whole_sampler.hpp"
#include "stockproof/detail/checks.hpp"
#include "stockproof/detail/distribution_math.hpp"
#include "stockproof/detail/periods.hpp"
#include "stockproof/detail/tree.hpp"

namespace stockproof::detail {
namespace {

// A sum of n gaps is off by at most n roundings.
double tie_slack_of(const Node& node, double lead_time) {
  const auto* renewal = std::get_if<RenewalArrivals>(&node.demand.arrivals);
  if (renewal == nullptr) return 0;
  const double time = lead_time + node.policy.delay.value_or(0);
  return std::min(1e-13, 0x1p-52 * (4 + 2 * time / mean(renewal->interarrival)));
}

std::vector<Index> turns_from_the_bottom_up(const std::vector<Place>& places, const Tree& tree) {
  std::vector<Index> points(places.size());
  std::iota(points.begin(), points.end(), 0);
  std::ranges::stable_sort(points, {},
                           [&](Index point) { return tree.height[places[point].node]; });
  std::vector<Index> turns(places.size());
  for (Index turn = 0; turn < points.size(); ++turn) turns[points[turn]] = turn;
  return turns;
}

Schedule<PeriodPolicy> period_policies(Node node, bool shares_rule) {
  const Schedule<Policy> schedule = std::move(node.policy.schedule);
  Schedule<PeriodPolicy> policies{{}, schedule.length};
  policies.by_period.reserve(schedule.by_period.size());
  for (const Policy& entry : schedule.by_period) {
    node.policy = entry;
    policies.by_period.push_back(
        {shares_rule ? nullptr : form_of(entry.type).make_rule(node), OrderSizes(entry)});
  }
  return policies;
}

}  // namespace

NodeModel::NodeModel(const Node& described, std::int64_t all_copies)
    : node(&described),
      features(features_of(described)),
      copies(all_copies),
      arrivals(make_arrival_factory(described.demand)),
      rule(form_of(described.policy.type).make_rule(described)),
      batch_policy(batched_policy(described)),
      field_widths(batch_policy != nullptr ? detail::field_widths(described) : FieldWidths()),
      review_period(detail::review_period(described)),
      sizes(described.policy),
      initial_stock(described.initial.on_hand.value_or(
          std::max<Quantity>(0, rule->usual_position().value_or(top_level(described.policy))))),
      expected_unit_rate(has_demand_control(described) ? unit_rate(described.demand) : 0),
      has_supply_control(kSupplyControlFeatures.covers(features)) {
  if (features.has(Feature::kPolicySchedule)) {
    policies = period_policies(described, rule->follows_schedule());
  } else if (features.has(Feature::kOrderSizes)) {
    rule = std::make_unique<SizedRule>(std::move(rule), sizes);
  }
  // Otherwise the arrival process gives the sizes.
  if (!described.demand.source && !has_periods(described)) size = Input(described.demand.size);
  if (const auto* machine = std::get_if<MachineSupply>(&described.supply.source)) {
    production_time = Input(machine->production_time);
    setup_time = Input(machine->setup_time);
  } else {
    const Distribution& time = std::get<LeadTimeSupply>(described.supply.source).lead_time;
    // Such orders leave at whole times, where a large clock could swallow a small fraction.
    lead_time = has_periods(described) && !can_wait(described) ? whole_periods(time) : Input(time);
  }
  if (const std::optional<Outages>& outages = described.supply.outages) {
    uptime = Input(outages->uptime);
    downtime = Input(outages->downtime);
  }
  timing = {has_periods(described), tie_slack_of(described, lead_time.constant),
            has_periods(described) && !features.has(Feature::kMachine)};
  shelf = make_shelf_factory(described, timing);
}

NetworkModel::NetworkModel(const Scenario& scenario, bool by_period)
    : timetable(timetable_of(scenario.nodes)) {
  require_complete_policies(scenario);
  const Tree tree(scenario);
  nodes.reserve(scenario.nodes.size());
  for (const Node& node : scenario.nodes) nodes.emplace_back(node, tree.copies[nodes.size()]);
  for (const bool suppliers : {true, false}) {
    for (Index node = 0; node < nodes.size(); ++node) {
      if ((tree.height[node] > 0) != suppliers) continue;
      nodes[node].first_point = static_cast<Index>(places.size());
      for (Index copy = 0; copy < nodes[node].copies; ++copy) places.push_back({node, copy});
    }
    if (suppliers) supplier_count = static_cast<Index>(places.size());
  }
  for (Place& place : places) {
    const Node& node = scenario.nodes[place.node];
    if (const std::optional<std::size_t> supplier = supplier_of(node))
      place.supplier = nodes[*supplier].first_point + place.copy / static_cast<Index>(node.count);
  }
  review_turns = turns_from_the_bottom_up(places, tree);
  if (!timetable) return;
  if (by_period || features_of(scenario).has(Feature::kCostSchedule)) tallies = timetable->count;
  if (by_period) measured_by_period = has_nodes_by_period(scenario) ? 1 + nodes.size() : 1;
}

}  // namespace stockproof::detail
