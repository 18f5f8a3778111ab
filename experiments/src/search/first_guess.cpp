#include "search/first_guess.hpp"

#include <algorithm>
#include <cmath>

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

Policy completed(const Node& node, Quantity reorder_point, Quantity lot, double units_a_review) {
  Policy policy = node.policy;
  const auto fill = [](auto& parameter, auto value) {
    if (!parameter) parameter = value;
  };
  const auto shifted = [](std::vector<Quantity> levels, Quantity by) {
    for (Quantity& level : levels) level += by;
    return levels;
  };
  switch (policy.type) {
    case PolicyType::kBaseStock: fill(policy.order_up_to, reorder_point + 1); break;
    case PolicyType::kSS:
      fill(policy.reorder_point,
           std::min(reorder_point, policy.order_up_to.value_or(reorder_point + 1) - 1));
      fill(policy.order_up_to, *policy.reorder_point + lot);
      break;
    case PolicyType::kDynamicSS: {
      const std::size_t states = std::get<MarkovArrivals>(node.demand.arrivals).d0.size();
      const auto& tops = policy.order_up_to_by_state;
      fill(policy.reorder_point_by_state,
           tops ? shifted(*tops, -1) : std::vector(states, reorder_point));
      fill(policy.order_up_to_by_state, shifted(*policy.reorder_point_by_state, lot));
      break;
    }
    case PolicyType::kQRT: fill(policy.delay, 0.0); [[fallthrough]];
    case PolicyType::kRQ:
      fill(policy.reorder_point, reorder_point);
      fill(policy.order_quantity, lot);
      break;
    case PolicyType::kConstant: {
      const bool may_fall_short = node.shortage == Shortage::kLost;
      fill(policy.order_quantity,
           units_near(may_fall_short ? 0.9 * units_a_review - 0.5 : units_a_review + 1, 1));
      break;
    }
    case PolicyType::kMyopic:
    case PolicyType::kCustom:
    case PolicyType::kOptimal: break;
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
  return {completed(node, units_near(load.units * cover + spread, 0), units_near(lot, 1),
                    load.units * period),
          units_near(std::max({lot / 2, spread, load.units * cover / 4}), 1), 1 / load.demands};
}

}  // namespace

std::vector<FirstGuess> first_guesses(const Scenario& open) {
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
