#include "textbook/textbook_policy.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "markovian/arrival_chain.hpp"
#include "numerics/level_costs.hpp"
#include "stockproof/detail/features.hpp"
#include "stockproof/detail/periods.hpp"
#include "textbook/safety_stock.hpp"
#include "window/window.hpp"

namespace stockproof::detail {
namespace {

// The formulas are rules of thumb, which ignore a shelf life, outages and a cap on purpose: the
// solver then shows what that costs.
constexpr Features kTextbookFeatures = kAnyDemandModel + kAnySupply + kAnyShelfLife +
                                       kAnyCountUnitAndStart +
                                       Features{Feature::kLostSales, Feature::kPeriodicReview,
                                                Feature::kOrderCap, Feature::kOrderDelay};

// The variance of the units demanded in a long time, per unit of that time.
double variance_rate(const Demand& demand) {
  double dispersion = std::holds_alternative<PeriodArrivals>(demand.arrivals) ? 0 : 1;
  if (const auto* renewal = std::get_if<RenewalArrivals>(&demand.arrivals)) {
    dispersion = variance(renewal->interarrival) / std::pow(mean(renewal->interarrival), 2);
  } else if (const auto* markov = std::get_if<MarkovArrivals>(&demand.arrivals)) {
    dispersion = index_of_dispersion(ArrivalChain(*markov));
  }
  return arrival_rate(demand) *
         (variance(demand.size) + dispersion * std::pow(mean(demand.size), 2));
}

// The level that each kind of penalty calls for; with both, the higher.
double level_for(const ProtectionDemand& protection, const Costs& costs, double cycle,
                 bool in_lots) {
  double level = -HUGE_VAL;
  if (costs.backorder > 0 && !protection.lost_sales) {
    const double fractile = costs.backorder / (costs.backorder + costs.holding);
    level = in_lots ? protection.for_fill_rate(fractile)
                    : protection.for_cycle_service(std::min(fractile, 1 - 1e-12));
  }
  if (level == -HUGE_VAL || costs.shortage > costs.holding * cycle) {
    level = std::max(level, protection.for_shortage_cost(costs.holding * cycle, costs.shortage));
  }
  return level;
}

}  // namespace

Policy textbook_policy(const Node& node) {
  const PolicyType type = node.policy.type;
  const Costs& costs = node.costs;
  const bool in_lots =
      type == PolicyType::kSS || type == PolicyType::kRQ || type == PolicyType::kQRT;
  if (!in_lots && type != PolicyType::kBaseStock) {
    throw NoAnswer(fmt::format("no textbook formula fits a policy of type {}", name(type)));
  }
  if (const Features beyond = features_of(node) - kTextbookFeatures; !beyond.empty())
    throw NoAnswer(fmt::format("no textbook formula fits {}", name_of(beyond.list().front())));
  if (costs.holding == 0) throw NoAnswer("the textbook formulas need costs.holding");
  const double demand = unit_rate(node.demand);
  const double period = review_period(node).value_or(0);

  // A machine's run builds stock at only part of its rate, and its set-up is the only delay.
  const auto* machine = std::get_if<MachineSupply>(&node.supply.source);
  const double build_up = machine != nullptr ? 1 - demand * mean(machine->production_time) : 1;
  const Distribution& delay = machine != nullptr
                                  ? machine->setup_time
                                  : std::get<LeadTimeSupply>(node.supply.source).lead_time;
  const double covered = period + (has_periods(node) ? std::ceil(mean(delay)) : mean(delay));
  const double lot =
      in_lots ? std::max(1.0, economic_quantity(demand * build_up, costs.order, costs.holding)) : 1;
  const double cycle = std::max(period, lot / demand);
  const ProtectionDemand protection{
      demand * covered,
      std::sqrt(variance_rate(node.demand) * covered + demand * demand * variance(delay)),
      demand * cycle, node.shortage == Shortage::kLost};

  Quantity low =
      floor_level(level_for(protection, costs, cycle, in_lots) + 0.5) - (in_lots ? 0 : 1);
  if (protection.lost_sales) low = std::max<Quantity>(low, 0);
  Policy policy = policy_from(type, {low, low + floor_level(lot + 0.5)});
  if (type == PolicyType::kQRT) policy.delay = 0;
  return policy;
}

}  // namespace stockproof::detail
