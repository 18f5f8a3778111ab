#include "markov/markov_system.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <utility>

#include "assumptions.hpp"
#include "markovian/modulated_model.hpp"
#include "numerics/phase_types.hpp"
#include "numerics/poisson_counts.hpp"
#include "stockproof/detail/markov_matrices.hpp"

namespace stockproof::detail {

namespace {

Unmet unmet_phases(const Scenario& scenario) {
  const Node& node = scenario.nodes.front();
  Unmet first = unless(as_markov_arrivals(node.demand).has_value(),
                       "Poisson, mmpp, map or phase-type renewal demand");
  const auto in_phases = [&](const Distribution& time, const std::string& what, bool may_be_0) {
    if (first || as_phase_type(time) || (may_be_0 && constant_value(time) == 0)) return;
    first = what + " that is exponential, Erlang or phase-type" + (may_be_0 ? ", or 0" : "");
  };
  if (const auto* machine = std::get_if<MachineSupply>(&node.supply.source)) {
    in_phases(machine->production_time, "a production time", false);
    in_phases(machine->setup_time, "a set-up time", true);
  } else {
    in_phases(std::get<LeadTimeSupply>(node.supply.source).lead_time, "a lead time", true);
  }
  if (node.supply.outages) {
    in_phases(node.supply.outages->uptime, "an uptime", false);
    in_phases(node.supply.outages->downtime, "a downtime", false);
  }
  return first ? first
               : unless(!node.shelf_life || decay_rate(node), "an exponential shelf life, or none");
}

}  // namespace

Assumptions MarkovSystem::assumptions() {
  return {.supported = kAnyCountUnitAndStart + kAnySupply + kAnyShelfLife +
                       Features{Feature::kPoissonDemand, Feature::kRenewalDemand,
                                Feature::kMarkovDemand, Feature::kDemandSizes, Feature::kLostSales,
                                Feature::kLevelsByState, Feature::kOrderSizes},
          .policies = {PolicyType::kBaseStock, PolicyType::kSS, PolicyType::kDynamicSS,
                       PolicyType::kRQ},
          .further = unmet_phases};
}

// A time of 0 has no phases.
MarkovSystem::Phases MarkovSystem::phases_of(const Distribution& time) {
  const dist::PhaseType phases = as_phase_type(time).value_or(dist::PhaseType{});
  return {phases, exit_rates(phases.generator)};
}

MarkovSystem::MarkovSystem(const Node& node, bool counts_cycles)
    : node_(node),
      arrivals_(as_markov_arrivals(node.demand).value()),
      sizes_(listed_masses(node.demand.size).masses),
      windows_(windows_of(node.policy, std::ssize(arrivals_.d0))),
      has_machine_(std::holds_alternative<MachineSupply>(node.supply.source)),
      in_batches_(node.policy.type == PolicyType::kRQ),
      lost_(node.shortage == Shortage::kLost),
      counts_cycles_(counts_cycles),
      packs_(node.policy),
      decay_(decay_rate(node).value_or(0)) {
  if (const auto* machine = std::get_if<MachineSupply>(&node.supply.source)) {
    setup_ = phases_of(machine->setup_time);
    production_ = phases_of(machine->production_time);
  } else {
    lead_time_ = phases_of(std::get<LeadTimeSupply>(node.supply.source).lead_time);
  }
  if (node.supply.outages) {
    uptime_ = phases_of(node.supply.outages->uptime);
    downtime_ = phases_of(node.supply.outages->downtime);
  }
}

// Of the initial stock, only its remainder by the batch or the pack can outlast the start.
std::vector<MarkovSystem::State> MarkovSystem::starting_states() const {
  const Window span = span_of(windows_);
  const std::vector<Quantity>& pipeline = node_.initial.pipeline;
  const Quantity position =
      std::reduce(pipeline.begin(), pipeline.end(),
                  node_.initial.on_hand.value_or(std::max<Quantity>(span.high, 0)));
  const Quantity batch = in_batches_     ? packs_.raise(span.width())
                         : packs_.bind() ? packs_.raise(1)
                                         : 1;
  const Quantity net = span.high + ((position - span.high) % batch + batch) % batch;
  const Quantity first_phase =
      std::ranges::max_element(uptime_.time.initial) - uptime_.time.initial.begin();
  const std::vector<double> shares = stationary(generator_of(arrivals_));
  std::vector<State> states;
  for (Quantity phase = 0; phase < std::ssize(shares); ++phase) {
    if (shares[phase] > 0)
      states.push_back(
          {in_batches_ && net - batch > span.low ? net - batch : net, phase, first_phase});
  }
  return states;
}

Quantity MarkovSystem::order_in(const State& state) const {
  const Window window = windows_[state.demand_phase];
  const Quantity position = state.net + (has_machine_ ? 0 : pipelines_.units(state.supply));
  if (position > window.low) return 0;
  const Quantity gap = window.high - position;
  return packs_.raise(in_batches_ ? gap - gap % window.width() : gap);
}

void MarkovSystem::deliver(double rate, Quantity units, State& next) {
  accrued_.deliveries += rate;
  if (next.net < 0 || next.lost_a_sale == 1) accrued_.short_deliveries += rate;
  next.lost_a_sale = 0;
  next.net += units;
}

Rates MarkovSystem::list_moves(const State& state, const Move& move) {
  move_ = &move;
  const auto on_hand = static_cast<double>(std::max<Quantity>(state.net, 0));
  accrued_ = {.on_hand = on_hand,
              .backorders = on_hand - static_cast<double>(state.net),
              .waste = decay_ * on_hand};
  demand_moves(state);
  if (accrued_.waste > 0) {
    State next = state;
    --next.net;
    review(accrued_.waste, next, 0);
  }
  if (!has_machine_) delivery_moves(state);
  if (has_machine_ && state.supply > 0 && !is_down(state)) machine_moves(state);
  if (uptime_.size() > 0) outage_moves(state);
  return accrued_;
}

void MarkovSystem::demand_moves(const State& state) {
  for (Quantity phase = 0; phase < std::ssize(arrivals_.d0); ++phase) {
    State next = state;
    next.demand_phase = phase;
    if (const double rate = arrivals_.d0[state.demand_phase][phase]; rate > 0)
      review(rate, next, 0);
    const double rate = arrivals_.d1[state.demand_phase][phase];
    if (rate == 0) continue;
    for (const auto& [size, chance] : sizes_) {
      const Quantity served = std::clamp<Quantity>(state.net, 0, size);
      next.net = state.net - (lost_ ? served : size);
      accrued_.demand += rate * chance * static_cast<double>(size);
      review(rate * chance, next, size - served);
    }
  }
}

// The policy's answer to a change. `lacking` is what the demand that made it has not yet had.
void MarkovSystem::review(double rate, State next, Quantity lacking) {
  const bool at_once = !has_machine_ && lead_time_.size() == 0 && !is_down(next);
  Quantity order = has_machine_ && next.supply > 0 ? 0 : order_in(next);
  if (at_once && order > 0) deliver(rate, 0, next);  // orders at one instant count as one
  for (; at_once && order > 0; order = order_in(next)) {
    accrued_.orders += rate;
    accrued_.units_ordered += rate * static_cast<double>(order);
    next.net += order;
    if (!lost_) continue;
    const Quantity served = std::min(lacking, next.net);
    next.net -= served;
    lacking -= served;
  }
  accrued_.shortage +=
      rate * static_cast<double>(lost_ ? lacking : std::clamp<Quantity>(-next.net, 0, lacking));
  if (lost_ && counts_cycles_ && lacking > 0) next.lost_a_sale = 1;
  if (order == 0) {
    (*move_)(rate, next);
    return;
  }
  accrued_.orders += rate;
  if (has_machine_) {
    next.left_to_make = in_batches_ ? order : packs_.bind() ? packs_.smallest : 0;
    begin(setup_.size() > 0 ? setup_ : production_, 1, &State::supply, rate, next);
    return;
  }
  accrued_.units_ordered += rate * static_cast<double>(order);
  // With no lead time, what an outage holds arrives together, so only its total matters.
  next.supply = lead_time_.size() == 0
                    ? pipelines_.with(Pipelines::kEmpty,
                                      {Pipelines::kHeld, pipelines_.units(next.supply) + order, 1})
                    : pipelines_.with(next.supply, {Pipelines::kHeld, order, 1});
  release_held(rate, next);
}

// Unless supply is down, every held order sets out in a first phase of its own.
void MarkovSystem::release_held(double rate, State next) {
  if (has_machine_ || is_down(next)) {
    (*move_)(rate, next);
    return;
  }
  if (lead_time_.size() == 0 && next.supply != Pipelines::kEmpty)
    deliver(rate, pipelines_.units(std::exchange(next.supply, Pipelines::kEmpty)), next);
  std::map<Quantity, double> outcomes{{next.supply, rate}};
  const auto holds_any = [&](Quantity number) {
    return number != Pipelines::kEmpty && pipelines_[number].front().phase == Pipelines::kHeld;
  };
  while (holds_any(outcomes.begin()->first)) {
    std::map<Quantity, double> further;
    for (const auto& [number, share] : outcomes) {
      for (Quantity phase = 0; phase < lead_time_.size(); ++phase) {
        const double chance = lead_time_.time.initial[phase];
        if (chance > 0)
          further[pipelines_.with_moved(number, pipelines_[number].front(), phase)] +=
              share * chance;
      }
    }
    outcomes = std::move(further);
  }
  for (const auto& [number, share] : outcomes) {
    next.supply = number;
    (*move_)(share, next);
  }
}

void MarkovSystem::begin(const Phases& phases, Quantity offset, Quantity State::*field, double rate,
                         State next) const {
  for (Quantity phase = 0; phase < phases.size(); ++phase) {
    next.*field = offset + phase;
    if (phases.time.initial[phase] > 0) (*move_)(rate * phases.time.initial[phase], next);
  }
}

// Lists the moves from one phase to another, and returns the rate at which the time ends.
double MarkovSystem::advance(const Phases& phases, Quantity offset, Quantity State::*field,
                             State next) const {
  const Quantity from = next.*field - offset;
  for (Quantity phase = 0; phase < phases.size(); ++phase) {
    next.*field = offset + phase;
    if (const double rate = phases.time.generator[from][phase]; rate > 0) (*move_)(rate, next);
  }
  return phases.exits[from];
}

void MarkovSystem::delivery_moves(const State& state) {
  for (const Pipelines::Group& group : pipelines_[state.supply]) {
    const auto count = static_cast<double>(group.count);
    if (group.phase == Pipelines::kHeld) {
      accrued_.supplier_wait += count * static_cast<double>(group.size);
      continue;
    }
    State next = state;
    for (Quantity phase = 0; phase < lead_time_.size(); ++phase) {
      const double rate = lead_time_.time.generator[group.phase][phase];
      if (rate <= 0) continue;
      next.supply = pipelines_.with_moved(state.supply, group, phase);
      (*move_)(count * rate, next);
    }
    if (lead_time_.exits[group.phase] == 0) continue;
    next.supply = pipelines_.with(state.supply, {group.phase, group.size, -1});
    deliver(count * lead_time_.exits[group.phase], group.size, next);
    (*move_)(count * lead_time_.exits[group.phase], next);
  }
}

void MarkovSystem::machine_moves(const State& state) {
  const Quantity first_making = 1 + setup_.size();
  const bool making = state.supply >= first_making;
  const Phases& job = making ? production_ : setup_;
  const Quantity offset = making ? first_making : 1;
  State next = state;
  const double rate = advance(job, offset, &State::supply, state);
  if (rate == 0) return;
  if (making) {
    accrued_.units_ordered += rate;
    deliver(rate, 1, next);
    const bool below_top = next.net < windows_[state.demand_phase].high;
    const bool counts_units = in_batches_ || packs_.bind();
    if (counts_units && --next.left_to_make == 0)
      next.left_to_make = in_batches_ ? order_in(next) : below_top ? packs_.multiple : 0;
    if (counts_units ? next.left_to_make == 0 : !below_top) {
      next.supply = 0;
      (*move_)(rate, next);
      return;
    }
  }
  begin(production_, first_making, &State::supply, rate, next);
}

void MarkovSystem::outage_moves(const State& state) {
  const bool down = is_down(state);
  const Phases& spell = down ? downtime_ : uptime_;
  const Quantity offset = down ? uptime_.size() : 0;
  State next = state;
  const double rate = advance(spell, offset, &State::outage_phase, state);
  if (rate == 0) return;
  if (!down) {
    begin(downtime_, uptime_.size(), &State::outage_phase, rate, next);
    return;
  }
  for (next.outage_phase = 0; next.outage_phase < uptime_.size(); ++next.outage_phase) {
    if (const double chance = uptime_.time.initial[next.outage_phase]; chance > 0)
      release_held(rate * chance, next);
  }
}

}  // namespace stockproof::detail
