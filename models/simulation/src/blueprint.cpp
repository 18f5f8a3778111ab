#include "blueprint.hpp"

#include <algorithm>
#include <cmath>

#include "stockproof/detail/checks.hpp"
#include "stockproof/detail/distribution_math.hpp"
#include "stockproof/detail/periods.hpp"
#include "stockproof/detail/policy_table.hpp"

namespace stockproof::detail {

Input::Input(const Distribution& distribution) {
  if (const std::optional<double> value = constant_value(distribution)) {
    constant = *value;
  } else {
    sampler = make_sampler(distribution);
    mean = stockproof::mean(distribution);
  }
}

Blueprint::Blueprint(const Node& described, std::int64_t all_copies, int levels_below)
    : node(&described),
      copies(all_copies),
      height(std::min(levels_below, 200)),
      can_wait(detail::can_wait(described)),
      arrivals(make_arrival_factory(described.demand)),
      size(described.demand.source || has_hidden_states(described) ? Input()
                                                                   : Input(described.demand.size)),
      rule(form_of(described.policy.type).make_rule(described)),
      initial_stock(
          described.initial.on_hand.value_or(std::max<Quantity>(0, top_level(described.policy)))),
      review_period(detail::review_period(described)),
      max_order(described.policy.max_order.value_or(kAnyPosition)),
      profile_ages(std::max<Quantity>(life_periods(described).value_or(0), 1)),
      in_periods(has_periods(described)),
      has_states(std::holds_alternative<MarkovArrivals>(described.demand.arrivals)) {
  if (const auto* machine = std::get_if<MachineSupply>(&described.supply.source)) {
    has_machine = true;
    production_time = Input(machine->production_time);
    production_time.constants.assign(kBlock, production_time.constant);
    setup_time = Input(machine->setup_time);
    instant_supply = cdf(machine->production_time, 0) > 0;
  } else {
    const Distribution& time = std::get<LeadTimeSupply>(described.supply.source).lead_time;
    lead_time = Input(time);
    instant_supply = cdf(time, 0) > 0;
    // Such orders leave at whole times, so their arrivals need no rounding one by one.
    if (in_periods && !can_wait) lead_time.constant = std::ceil(lead_time.constant);
  }
  const auto* renewal = std::get_if<RenewalArrivals>(&described.demand.arrivals);
  // Three gaps of 0.1 and a lead time of 0.3 end together, but for a rounding in each addition.
  if (renewal != nullptr) {
    const double time = lead_time.constant + described.policy.delay.value_or(0);
    tie_slack = std::min(1e-13, 0x1p-52 * (4 + 2 * time / mean(renewal->interarrival)));
  }
  if (const std::optional<Outages>& outages = described.supply.outages) {
    uptime = Input(outages->uptime);
    downtime = Input(outages->downtime);
  }
  const bool certain =
      !size.sampler && !has_hidden_states(described) &&
      (in_periods || (renewal != nullptr && constant_value(renewal->interarrival)));
  if (!certain && !described.demand.source) known_unit_rate = unit_rate(described.demand);
  const auto* markov = std::get_if<MarkovArrivals>(&described.demand.arrivals);
  for (std::size_t state = 0; state < (markov != nullptr ? markov->d0.size() : 1); ++state)
    playbooks.emplace_back(*rule, state);
  has_quiet_runs = (review_period ? *review_period * arrival_rate(described.demand) > 2
                                  : static_cast<double>(cycle_units(described.policy)) >
                                        2 * mean(described.demand.size));
  shelf = make_shelf_factory(described, {in_periods, tie_slack});
}

std::vector<Blueprint> make_blueprints(const Scenario& scenario) {
  require_complete_policies(scenario);
  const Tree tree(scenario);
  std::vector<Blueprint> blueprints;
  blueprints.reserve(scenario.nodes.size());
  for (std::size_t i = 0; i < scenario.nodes.size(); ++i)
    blueprints.emplace_back(scenario.nodes[i], tree.copies[i], tree.height[i]);
  return blueprints;
}

}  // namespace stockproof::detail
