#include "run_scales.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "stock/shelf.hpp"
#include "stockproof/detail/checks.hpp"
#include "stockproof/detail/demand_source.hpp"
#include "stockproof/detail/distribution_math.hpp"
#include "stockproof/detail/markov_matrices.hpp"
#include "stockproof/detail/periods.hpp"
#include "stockproof/detail/policy_table.hpp"
#include "stockproof/detail/smoothed_level.hpp"
#include "stockproof/detail/timetable.hpp"
#include "stockproof/detail/tree.hpp"

namespace stockproof::detail {
namespace {

constexpr double kMaxOrdersInTransit = 1e7;
constexpr double kMaxUnitsTracked = 2e6;
constexpr double kSightings = 20;
constexpr double kTailShare = 0.05;
constexpr double kBranchShare = 0.001;

// The chance of the rarest listed branch that adds at least `least` to E[Y^power].
double rarest_branch(const Distribution& distribution, int power, double least) {
  double rarest = 1;
  const auto consider = [&](double chance, const Distribution& branch) {
    if (chance > 0 && chance * upper_moment(branch, power, 0) >= least) {
      rarest = std::min(rarest, chance * rarest_branch(branch, power, least / chance));
    }
  };
  if (const auto* mixture = std::get_if<dist::Mixture>(&distribution.family)) {
    for (std::size_t i = 0; i < mixture->weights.size(); ++i) {
      consider(mixture->weights[i], mixture->components[i]);
    }
  } else if (const auto* discrete = std::get_if<dist::Discrete>(&distribution.family)) {
    for (std::size_t i = 0; i < discrete->values.size(); ++i) {
      consider(discrete->probabilities[i], {dist::Constant{discrete->values[i]}});
    }
  }
  return rarest;
}

// A run that never draws the values carrying a real share of E[Y^power] looks precise and is wrong.
double draws_needed(const Distribution& distribution, int power) {
  if (constant_value(distribution)) return 0;
  const double tail =
      at_least(distribution, tail_start(distribution, power, kTailShare) * (1 - 1e-9));
  const double branch =
      rarest_branch(distribution, power, kBranchShare * upper_moment(distribution, power, 0));
  return kSightings / std::max(std::min(tail, branch), 1e-30);
}

struct NodeScales {
  double event_rate = 0;
  double time_scale = 0;
  double total_time = 0;
  double orders_in_transit = 0;
  double units_tracked = 0;
  double order_rate = 0;
  double unit_rate = 0;
  double delay = 0;  // from an order here to the customers furthest down
};

NodeScales scales_of(const MarkovArrivals& arrivals, double customers) {
  constexpr double kNotableShare = 1e-4;
  const Matrix generator = generator_of(arrivals);
  const std::vector<double> shares = stationary(generator);
  NodeScales scales{0, memory_time(generator)};
  for (std::size_t state = 0; state < shares.size(); ++state) {
    scales.event_rate -= shares[state] * arrivals.d0[state][state];
    const double rate = std::reduce(arrivals.d1[state].begin(), arrivals.d1[state].end());
    const double visits = -shares[state] * generator[state][state];
    if (visits > 0 && shares[state] * std::max(1.0, rate / customers) > kNotableShare) {
      scales.total_time = std::max(scales.total_time, kSightings / visits);
    }
  }
  return scales;
}

// Its states change about as often, and are forgotten about as slowly, as this chain's in time.
NodeScales scales_of(const PeriodArrivals& arrivals) {
  MarkovArrivals chain{arrivals.transitions, arrivals.transitions};
  for (std::size_t state = 0; state < chain.d0.size(); ++state) {
    std::ranges::fill(chain.d0[state], 0);
    chain.d0[state][state] = -1;
  }
  return scales_of(chain, 1);
}

NodeScales scales_of(const Demand& demand, double customers) {
  if (const SmoothedLevel* level = smoothed_level(demand))
    return {customers, level->memory(), kSightings * level->memory()};
  if (const auto* periods = std::get_if<PeriodArrivals>(&demand.arrivals);
      periods != nullptr && !periods->by_state.empty())
    return scales_of(*periods);
  if (const auto* markov = std::get_if<MarkovArrivals>(&demand.arrivals))
    return scales_of(*markov, customers);
  const auto* renewal = std::get_if<RenewalArrivals>(&demand.arrivals);
  return {customers, 0,
          renewal != nullptr ? draws_needed(renewal->interarrival, 1) / customers : 0};
}

// `below` has the rates and the longest delay of all the nodes that draw on this one.
NodeScales scales_of(const Node& node, const NodeScales& below) {
  const double customers = arrival_rate(node.demand);
  const double units = unit_rate(node.demand) + below.unit_rate;
  const auto lot = static_cast<double>(cycle_units(node.policy));
  double cycle = std::max(lot / units, 1 / (customers + below.order_rate));
  const double life = node.shelf_life ? tail_start(*node.shelf_life, 0, 0.1) : 0;
  if (life > 0) cycle = std::min(cycle, life);
  const std::optional<double> period = review_period(node);
  cycle = std::max(cycle, period.value_or(0));
  NodeScales scales = scales_of(node.demand, customers);
  const auto must_meet = [&](const Distribution& input, int power, double time_between_draws) {
    scales.total_time =
        std::max(scales.total_time, draws_needed(input, power) * time_between_draws);
  };

  if (customers > 0) must_meet(node.demand.size, 2, 1 / customers);
  scales.unit_rate = units;
  scales.delay = below.delay;
  if (const std::optional<Outages>& outages = node.supply.outages) {
    const double round = mean(outages->uptime) + mean(outages->downtime);
    scales.event_rate += 2 / round;
    scales.time_scale = std::max(scales.time_scale, round);
    must_meet(outages->downtime, 2, round);
    must_meet(outages->uptime, 1, round);
  }
  if (period) scales.event_rate += 1 / *period;
  if (node.shelf_life) {
    const auto stock = static_cast<double>(
        std::max({top_level(node.policy), node.initial.on_hand.value_or(0), Quantity{1}}));
    const bool in_batches =
        constant_value(*node.shelf_life) || (has_periods(node) && !tracks_each_unit(node));
    scales.event_rate +=
        in_batches ? 1 / cycle : std::min(stock / mean(*node.shelf_life), stock / cycle + units);
    if (tracks_each_unit(node)) scales.units_tracked = stock + units * cycle;
    // A life far longer than the stock lasts never ends, and leaves no mark.
    scales.time_scale = std::max(scales.time_scale, std::min(life, 4 * stock / units));
  }
  if (const auto* machine = std::get_if<MachineSupply>(&node.supply.source)) {
    const double time = mean(machine->production_time);
    const double made = std::min(units, 1 / time);
    // Near a load of 1 the cycles are long but irregular, which the pilot run sees for itself.
    const double spare = std::max(std::abs(1 - units * time), 0.05);
    cycle += (lot * time + mean(machine->setup_time)) / spare;
    scales.event_rate += made;
    must_meet(machine->production_time, 2, 1 / made);
    must_meet(machine->setup_time, 2, cycle);
  } else {
    const Distribution& lead_time = std::get<LeadTimeSupply>(node.supply.source).lead_time;
    const double time = mean(lead_time);
    scales.orders_in_transit = time / cycle;
    if (node.shortage == Shortage::kLost && top_level(node.policy) > 0) {
      const double most_orders = std::max(1.0, static_cast<double>(top_level(node.policy)) / lot);
      scales.orders_in_transit = std::min(scales.orders_in_transit, most_orders);
      cycle = std::max(cycle, time / most_orders);
    }
    scales.event_rate += 1 / cycle;
    scales.time_scale = std::max({scales.time_scale, time, tail_start(lead_time, 1, 1e-3) / 3});
    must_meet(lead_time, 1, cycle);
    scales.delay += time;
  }
  const auto last_delivery = static_cast<double>(node.initial.pipeline.size());
  scales.time_scale = std::max({scales.time_scale, cycle, last_delivery, scales.delay});
  scales.order_rate = 1 / cycle;
  return scales;
}

}  // namespace

void describe_scales(const Scenario& scenario, engine::Model& model) {
  model.event_rate = 0;
  // The engine spends a fixed number of events on rare metrics, and a projection's are too slow.
  if (features_of(scenario).has(Feature::kProjection)) model.others_leeway = HUGE_VAL;
  double in_transit = 0;
  double tracked = 0;
  const std::optional<Timetable> timetable = timetable_of(scenario.nodes);
  model.finite_horizon = horizon_of(scenario).value_or(0);
  // A history is replayed whole, wherever in the cycle it ends.
  if (timetable && !timetable->horizon && !replay_length(scenario))
    model.time_scale = model.cycle = timetable->length();
  const Tree tree(scenario);
  std::vector<NodeScales> below(scenario.nodes.size());
  for (std::size_t left = tree.top_down.size(); left-- > 0;) {
    const std::size_t i = tree.top_down[left];
    const Node& node = scenario.nodes[i];
    const NodeScales scales = scales_of(node, below[i]);
    if (const std::optional<std::size_t> supplier = supplier_of(node)) {
      NodeScales& drawn = below[*supplier];
      drawn.order_rate += static_cast<double>(node.count) * scales.order_rate;
      drawn.unit_rate += static_cast<double>(node.count) * scales.unit_rate;
      drawn.delay = std::max(drawn.delay, scales.delay);
    }
    const auto copies = static_cast<double>(tree.copies[i]);
    model.event_rate += copies * scales.event_rate;
    model.time_scale = std::max(model.time_scale, scales.time_scale);
    model.min_total_time = std::max(model.min_total_time, scales.total_time / copies);
    in_transit +=
        copies * (scales.orders_in_transit + static_cast<double>(node.initial.pipeline.size()));
    tracked += copies * scales.units_tracked;
    if (tracked > kMaxUnitsTracked) {
      throw InputError(
          path_of(scenario, node, "shelf_life"),
          fmt::format("about {:.3g} units would each need their own life, and the limit is "
                      "{:g}; a fixed or exponential life has no limit",
                      tracked, kMaxUnitsTracked));
    }
    if (in_transit > kMaxOrdersInTransit) {
      throw InputError(path_of(scenario, node, "supply.lead_time"),
                       fmt::format("about {:.3g} orders would be in transit at once; a simulation "
                                   "holds at most {:g}",
                                   in_transit, kMaxOrdersInTransit));
    }
  }
}

}  // namespace stockproof::detail
