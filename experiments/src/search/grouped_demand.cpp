#include "search/grouped_demand.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "search/rough_model.hpp"
#include "stockproof/detail/distribution_math.hpp"
#include "stockproof/detail/periods.hpp"
#include "stockproof/detail/policy_table.hpp"

namespace stockproof::detail {
namespace {

constexpr double kFewestInGroup = 8;
constexpr double kGroupsInDeviation = 6;
constexpr double kGroupsInLot = 24;

constexpr Features kGroupableFeatures =
    kAnyShelfLife + kAnyCountUnitAndStart +
    Features{Feature::kPoissonDemand, Feature::kRenewalDemand,  Feature::kMarkovDemand,
             Feature::kDemandSizes,   Feature::kRandomLeadTime, Feature::kInstantSupply,
             Feature::kOutages,       Feature::kLostSales,      Feature::kPeriodicReview,
             Feature::kOrderCap,      Feature::kLevelsByState,  Feature::kOrderSizes,
             Feature::kOrderDelay};

bool only_switches_rates(const MarkovArrivals& arrivals) {
  for (std::size_t from = 0; from < arrivals.d1.size(); ++from) {
    for (std::size_t to = 0; to < arrivals.d1.size(); ++to) {
      if (from != to && arrivals.d1[from][to] > 0) return false;
    }
  }
  return true;
}

Distribution size_with(double average, double spread) {
  if (!(spread > 0)) spread = 1;  // some, so that the position visits every level
  if (average >= 5 * std::sqrt(spread)) return {dist::Normal{average, std::sqrt(spread)}};
  return {dist::Gamma{average * average / spread, average}};
}

// The most units that a group may hold.
double largest_group(const Node& node, double cover) {
  const Distribution& lead_time = std::get<LeadTimeSupply>(node.supply.source).lead_time;
  const double rate = unit_rate(node.demand);
  const bool varies = !constant_value(lead_time);
  double units = std::sqrt(demand_variance(node.demand, cover) +
                           rate * rate * (variance(lead_time) + outage_delay(node).variance)) /
                 kGroupsInDeviation;
  if (node.shelf_life) units = std::min(units, rate * mean(*node.shelf_life) / (4 * kGroupsInLot));
  if (const std::optional<double> period = review_period(node))
    return std::min(units, rate * *period / kGroupsInLot);
  const Quantity lot = cycle_units(node.policy);
  if (node.policy.max_order)
    units = std::min(units, static_cast<double>(*node.policy.max_order) / kGroupsInLot);
  const bool lots_matter = varies || (node.costs.order > 0 && lot > 1);
  return lots_matter ? std::min(units, static_cast<double>(lot) / kGroupsInLot) : units;
}

}  // namespace

MarkovArrivals thinned(MarkovArrivals arrivals, double customers) {
  for (std::size_t from = 0; from < arrivals.d1.size(); ++from) {
    for (std::size_t to = 0; to < arrivals.d1.size(); ++to) {
      arrivals.d0[from][to] += arrivals.d1[from][to] * (1 - 1 / customers);
      arrivals.d1[from][to] /= customers;
    }
  }
  return arrivals;
}

GroupedDemand::GroupedDemand(Demand demand, double customers)
    : demand_(std::move(demand)), customers_(customers) {}

std::optional<GroupedDemand> GroupedDemand::of(const Node& node, Use use) {
  if (!kGroupableFeatures.covers(features_of(node))) return std::nullopt;
  const double lead_time = mean(std::get<LeadTimeSupply>(node.supply.source).lead_time);
  const double cover = lead_time + review_period(node).value_or(0);
  const double size = mean_quantity(node.demand.size);
  const double rate = arrival_rate(node.demand);
  double customers = largest_group(node, cover) / size;
  if (const auto* markov = std::get_if<MarkovArrivals>(&node.demand.arrivals)) {
    // Fewer and larger customers add variance, which must be small beside that of the bursts.
    const double share = use == Use::kRanking ? 0.06 : 0.005;
    customers = std::min(
        customers, share * demand_variance(node.demand, cover) / (rate * cover * size * size));
    if (!(customers >= kFewestInGroup) || !only_switches_rates(*markov)) return std::nullopt;
    const double units = customers * size;
    return GroupedDemand({thinned(*markov, customers), size_with(units, units * units / 36)},
                         customers);
  }
  if (!(customers >= kFewestInGroup)) return std::nullopt;
  // A delivery that falls midway between two groups is neither early nor late on average.
  const double span = lead_time > 0 ? lead_time : cover;
  const double gap = span / (std::ceil(span * rate / customers) + 0.5);
  return GroupedDemand({RenewalArrivals{{dist::Constant{gap}}},
                        size_with(gap * rate * size, demand_variance(node.demand, gap))},
                       gap * rate);
}

double GroupedDemand::orders_in_one(const Node& node) const {
  if (review_period(node)) return 1;
  return std::clamp(mean(demand_.size) / static_cast<double>(cycle_units(node.policy)), 1.0,
                    customers_);
}

Scenario GroupedDemand::applied_to(Scenario scenario) const {
  Node& node = scenario.nodes.front();
  node.costs.order *= orders_in_one(node);
  node.demand = demand_;
  return scenario;
}

void GroupedDemand::correct(const Node& node, Simulation& simulation) const {
  const double factor = orders_in_one(node);
  for (Metrics<Estimate>* metrics : {&simulation.metrics, &simulation.nodes.front().metrics}) {
    Estimate& orders = metrics->at(Metric::kOrderRate);
    orders = {factor * orders.mean, factor * orders.half_width, factor * orders.standard_error};
  }
}

}  // namespace stockproof::detail
