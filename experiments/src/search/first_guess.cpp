#include "search/first_guess.hpp"

#include <algorithm>
#include <cmath>

#include "search/rough_model.hpp"
#include "stockproof/detail/overloaded.hpp"
#include "stockproof/detail/periods.hpp"
#include "stockproof/detail/policy_table.hpp"
#include "stockproof/detail/tree.hpp"

namespace stockproof::detail {
namespace {

/// What a node meets, from its customers and the nodes it supplies, per unit of time.
struct Load {
  double demands = 0;
  double units = 0;
  double variance = 0;
};

Quantity units_near(double amount, double least) {
  return std::llround(std::clamp(amount, least, 1e8));
}

struct RuleOfThumb {
  Quantity reorder_point;
  Quantity lot;
  double units_a_review;
  double stock_at_delivery = 0;
};

// The policy's earlier parameters have been filled in.
Quantity amount_for(const PolicyParameter& parameter, std::size_t state, const Policy& policy,
                    const Node& node, const RuleOfThumb& rule) {
  const std::span<const Quantity> lows = amounts_of(policy, ParameterRole::kReorderPoint);
  const std::span<const Quantity> highs = amounts_of(policy, ParameterRole::kOrderUpTo);
  if (parameter.role == ParameterRole::kOrderUpTo)
    return lows.empty() ? rule.reorder_point + 1 : lows[state] + rule.lot;
  if (parameter.role == ParameterRole::kReorderPoint) {
    if (highs.empty()) return rule.reorder_point;
    return highs.size() > 1 ? highs[state] - 1 : std::min(rule.reorder_point, highs[state] - 1);
  }
  if (!lows.empty()) return rule.lot;
  // With no reorder point, it is ordered at every review.
  const bool may_fall_short = node.shortage == Shortage::kLost;
  return units_near(may_fall_short ? 0.9 * rule.units_a_review - 0.5 : rule.units_a_review + 1, 1);
}

Policy completed(const Node& node, const RuleOfThumb& rule) {
  Policy policy = node.policy;
  for (const PolicyParameter& parameter : form_of(policy.type).parameters) {
    if (is_set(policy, parameter)) continue;
    const auto amount = [&](std::size_t state) {
      return amount_for(parameter, state, policy, node, rule);
    };
    const Overloaded fill{
        [&](PolicyParameter::Time member) {
          policy.*member = parameter.role == ParameterRole::kTarget ? rule.stock_at_delivery : 0;
        },
        [&](PolicyParameter::ByState member) {
          std::vector<Quantity> levels(std::get<MarkovArrivals>(node.demand.arrivals).d0.size());
          for (std::size_t state = 0; state < levels.size(); ++state) levels[state] = amount(state);
          policy.*member = levels;
        },
        [&](std::optional<Quantity> Policy::*member) { policy.*member = amount(0); }};
    std::visit(fill, parameter.member);
  }
  return policy;
}

FirstGuess guess_for(const Node& node, const Load& load) {
  const double period = review_period(node).value_or(0);
  double cover = period;
  double queue = 0;
  if (const auto* machine = std::get_if<MachineSupply>(&node.supply.source)) {
    const double busy = std::min(load.units * mean(machine->production_time), 0.995);
    cover += mean(machine->setup_time);
    queue = busy / (1 - busy);
  } else {
    cover += mean(std::get<LeadTimeSupply>(node.supply.source).lead_time);
  }
  const double spread = std::sqrt(load.variance * cover) + queue;
  double lot = node.costs.holding > 0
                   ? std::sqrt(2 * node.costs.order * load.units / node.costs.holding)
                   : 1;
  if (node.shelf_life) lot = std::min(lot, load.units * mean(*node.shelf_life) / 2);
  const Quantity scale = units_near(std::max({lot / 2, spread, load.units * cover / 4}), 1);
  return {completed(node, {units_near(load.units * cover + spread, 0), units_near(lot, 1),
                           load.units * period, load.units * period + spread}),
          scale, 1 / load.demands, units_near(spread, 1)};
}

FirstGuess guess_for_single(const Node& node) {
  const RoughOptimum rough = rough_optimum(node);
  const double period = review_period(node).value_or(0);
  const double units = unit_rate(node.demand) * period;
  // An (s,S) policy orders what was sold, which is more than S - s by the last review's overshoot.
  const double overshoot = node.policy.type == PolicyType::kSS && rough.lot > 1
                               ? std::clamp(units / 2 - 0.5, 0.0, rough.lot - 1)
                               : 0;
  const double lowest = node.shortage == Shortage::kLost ? 0 : -1e8;
  const double review_spread = std::sqrt(demand_variance(node.demand, period));
  const double order = period > 0 ? units + review_spread / 4 : mean(node.demand.size);
  // A projected level only has to cover the demand until the next delivery.
  const double target = units + review_spread * rough.safety_stock / rough.spread;
  const double spread = node.policy.type == PolicyType::kProjected ? review_spread : rough.spread;
  return {.policy = completed(node, {units_near(rough.reorder_point + overshoot, lowest),
                                     units_near(rough.lot - overshoot, 1), units,
                                     std::max(target, units / 2 + 0.5)}),
          .scale = units_near(std::max(rough.lot / 2, rough.spread), 1),
          .time_between_demands = 1 / arrival_rate(node.demand),
          .level_scale = units_near(std::max(spread, rough.lot / 32), 1),
          .cap = units_near(rough.lot + order, 1)};
}

}  // namespace

std::vector<FirstGuess> first_guesses(const Scenario& open) {
  if (open.nodes.size() == 1) return {guess_for_single(open.nodes.front())};
  const Tree tree(open);
  std::vector<Load> loads(open.nodes.size());
  std::vector<FirstGuess> guesses(open.nodes.size());
  for (std::size_t left = tree.top_down.size(); left-- > 0;) {
    const std::size_t i = tree.top_down[left];
    const Node& node = open.nodes[i];
    Load& load = loads[i];
    const double customers = arrival_rate(node.demand);
    const double size = mean(node.demand.size);
    load.demands += customers;
    load.units += unit_rate(node.demand);
    load.variance +=
        customers * (variance(node.demand.size) + (has_periods(node) ? 0 : size * size));
    guesses[i] = guess_for(node, load);
    if (const std::optional<std::size_t> supplier = supplier_of(node)) {
      const auto lot = static_cast<double>(cycle_units(guesses[i].policy));
      const auto count = static_cast<double>(node.count);
      loads[*supplier].demands += count * std::min(load.demands, load.units / lot);
      loads[*supplier].units += count * load.units;
      loads[*supplier].variance += count * std::max(load.variance, load.units * lot / 2);
    }
  }
  return guesses;
}

}  // namespace stockproof::detail
