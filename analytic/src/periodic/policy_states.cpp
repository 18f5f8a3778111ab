#include "periodic/policy_states.hpp"

#include <algorithm>
#include <random>
#include <utility>

#include "numerics/state_index.hpp"
#include "numerics/work.hpp"
#include "periodic/order_costs.hpp"
#include "stockproof/detail/periods.hpp"

namespace stockproof::detail {

PolicyStates::PolicyStates(const PeriodSystem& system, const Policy& policy, Quantity bound)
    : system_(system),
      policy_(policy),
      bound_(bound),
      slots_(std::max<Quantity>(system.lead() - 1, std::ssize(system.node().initial.pipeline))),
      period_(static_cast<Quantity>(detail::review_period(system.node()).value())) {}

std::vector<Quantity> PolicyStates::start() const {
  std::vector<Quantity> state = system_.initial_stock(policy_);
  const std::vector<Quantity>& pipeline = system_.node().initial.pipeline;
  state.insert(state.end(), pipeline.begin(), pipeline.end());
  state.resize(width());
  return state;
}

void PolicyStates::begin_period(std::span<const Quantity> state, Period& period) const {
  const std::size_t ages = system_.ages();
  const std::span<const Quantity> stock = state.first(ages);
  const Quantity to_review = state.back();
  period.order =
      to_review == 0 ? policy_order(system_, policy_, stock, state.subspan(ages, slots_)) : 0;
  period.facing.assign(stock.begin(), stock.end());
  std::vector<Quantity>& next = period.next;
  next.assign(state.begin(), state.end());
  next.back() = 0;
  if (system_.lead() == 0) {
    system_.receive(period.facing, period.order);
  } else {
    next[ages + system_.lead() - 1] += period.order;
  }
  period.arriving = next[ages];
  std::shift_left(next.begin() + static_cast<std::ptrdiff_t>(ages), next.end(), 1);
  next.back() = (to_review + period_ - 1) % period_;
}

bool PolicyStates::end_period(std::span<const Quantity> left, Period& period) const {
  std::vector<Quantity>& next = period.next;
  std::ranges::copy(left, next.begin());
  system_.receive(next, period.arriving);
  const Quantity within =
      std::max(-bound_, system_.life() > 0 ? next[0] : std::min(next[0], bound_));
  return std::exchange(next[0], within) != within;
}

bool may_wander(const PeriodSystem& system, const Policy& policy) {
  if (system.lost_sales()) return policy.type == PolicyType::kConstant && system.life() == 0;
  return !(policy.order_up_to || policy.reorder_point) || system.node().policy.max_order;
}

namespace {

// Chao's lower bound on a number of species. If f1 states are met by just one of many independent
// walks and f2 by two, about f1^2 / (2 f2) or more are met by none. The walks draw their demands
// evenly from the smallest `range` of them, since even the least likely state takes its place.
ChainSize sample_states(const PolicyStates& states, std::size_t range, double work) {
  const PeriodSystem& system = states.system();
  const std::size_t width = states.width();
  const std::size_t settling = width + states.review_period();
  const std::size_t length = 4 * settling + 20;
  const auto for_walk = static_cast<double>(length * (150 + 10 * width));
  const auto walks = static_cast<std::size_t>(std::max(10.0, work / for_walk));
  spend(static_cast<double>(walks) * for_walk, "the Markov chain");

  std::mt19937_64 random;
  StateIndex met(width);
  struct Meetings {
    std::size_t last_walk = 0;
    int walks = 0;
  };
  std::vector<Meetings> meetings;
  PolicyStates::Period period;
  Ages left(system.ages());
  ChainSize size;
  const auto steps = static_cast<double>(walks * length);
  for (std::size_t walk = 1; walk <= walks; ++walk) {
    std::vector<Quantity> state = states.start();
    for (std::size_t step = 0; step < length; ++step) {
      states.begin_period(state, period);
      const std::size_t outcomes = system.outcomes(PeriodSystem::net_of(period.facing));
      // Under FIFO, all the demands that the oldest stock can meet leave the same.
      const std::size_t alike = system.life() > 0 ? system.outcomes_up_to(period.facing[0]) : 0;
      size.outcomes += static_cast<double>(outcomes) / steps;
      size.moves += static_cast<double>(outcomes - std::min(alike, outcomes - 1)) / steps;
      const Quantity demand = system.demand()[random() % std::min(range, outcomes)].value;
      system.serve_and_age(period.facing, demand, left);
      states.end_period(left, period);
      state = period.next;
      if (step < settling) continue;
      const std::uint32_t number = met.number_of(state);
      meetings.resize(met.size());
      if (std::exchange(meetings[number].last_walk, walk) != walk) ++meetings[number].walks;
    }
  }
  const auto once = static_cast<double>(std::ranges::count(meetings, 1, &Meetings::walks));
  const auto twice = static_cast<double>(std::ranges::count(meetings, 2, &Meetings::walks));
  // Walks that meet run on together for a while, so f2 is given the benefit of a few more.
  size.states = static_cast<double>(met.size()) + once * once / (2 * (twice + 5));
  return size;
}

}  // namespace

// Small samples choose the range of demands that spreads the walks most.
ChainSize estimate_size(const PolicyStates& states, double work) {
  std::size_t best_range = 1;
  double most = 0;
  std::size_t range = states.system().demand().size();
  for (int trial = 0; trial < 8 && range > 1; ++trial, range = range * 3 / 5) {
    const double found = sample_states(states, range, work / 16).states;
    if (found > most) best_range = range;
    most = std::max(most, found);
  }
  return sample_states(states, best_range, work / 2);
}

}  // namespace stockproof::detail
