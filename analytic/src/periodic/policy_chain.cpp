#include "periodic/policy_chain.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "numerics/sparse_chain.hpp"
#include "numerics/state_index.hpp"
#include "numerics/work.hpp"
#include "periodic/policy_states.hpp"
#include "periodic/short_lead_times.hpp"
#include "stockproof/detail/policy_table.hpp"

namespace stockproof::detail {
namespace {

class PolicyChain {
 public:
  PolicyChain(const PeriodSystem& system, const Policy& policy, Quantity bound)
      : system_(system),
        rules_(system, policy, bound),
        states_(rules_.width()),
        next_sample_(policy.type == PolicyType::kMyopic ? HUGE_VAL : 3e6) {}

  ChainResult solve(bool with_distribution) {
    states_.number_of(rules_.start());
    for (std::size_t state = 0; state < states_.size(); ++state) {
      add_moves(state);
      require_small_enough();
    }
    const Stationary long_run = stationary(chain_);
    ChainResult result{.states = states_.size(), .residual = long_run.residual};
    Rates& rates = result.rates = {.demand = system_.mean_demand(),
                                   .reviews = 1 / static_cast<double>(rules_.review_period())};
    for (std::size_t state = 0; state < states_.size(); ++state) {
      const double share = long_run.shares[state];
      if (share == 0) continue;
      const Outcome& outcome = outcomes_[state];
      rates.add({.on_hand = outcome.on_hand,
                 .backorders = outcome.backorders,
                 .shortage = outcome.shortage,
                 .orders = outcome.order > 0 ? 1.0 : 0.0,
                 .units_ordered = static_cast<double>(outcome.order),
                 .waste = outcome.waste},
                share);
      result.truncation_error += share * outcome.clipped;
    }
    rates.deliveries = rates.orders;
    if (rates.deliveries > 0) rates.short_deliveries = short_deliveries(long_run.shares);
    if (with_distribution) result.distribution = distribution(long_run.shares);
    return result;
  }

 private:
  struct Outcome {
    Quantity order = 0;
    double on_hand = 0;
    double backorders = 0;
    double shortage = 0;
    double waste = 0;
    double clipped = 0;
    double runs_short = 0;       // the chance that the demand is more than the net stock
    std::uint32_t sold_out = 0;  // the state after the largest demand
    bool then_delivery = false;  // at the start of the next period, of an earlier order
  };

  // Past some size, each look-up of a state misses the cache.
  [[nodiscard]] double work_for_outcome(double states) const {
    return 25 + 3 * static_cast<double>(rules_.width()) + std::min(200.0, states / 1500);
  }

  void add_moves(std::size_t state) {
    rules_.begin_period(states_[state], period_);
    const Quantity net = PeriodSystem::net_of(period_.facing);
    const auto tried = static_cast<double>(system_.outcomes(net));
    work_.spend(150 + tried * work_for_outcome(static_cast<double>(states_.size())));
    tried_ += tried;
    double clipped = 0;
    std::uint32_t last = 0;
    const Rates mean = system_.pass_period(period_.facing, [&](double chance, auto left) {
      if (rules_.end_period(left, period_)) clipped += chance;
      chain_.add(last = states_.number_of(period_.next), chance);
    });
    chain_.end_state();
    outcomes_.push_back({period_.order, mean.on_hand, mean.backorders, mean.shortage, mean.waste,
                         clipped, system_.chance_above(net), last, period_.arriving > 0});
  }

  // The states that are known but not yet listed are taken to be like the others. Once the chain
  // has cost as much as sampling would, that looks further ahead.
  void require_small_enough() {
    const auto done = static_cast<double>(chain_.size());
    const auto known = static_cast<double>(states_.size());
    const auto moves = static_cast<double>(chain_.other.size());
    const double share = (done + known) / (2 * known);  // of the moves, allowing for fewer later
    require_fit({known, share * tried_ / done, share * moves / done});
    if (work_.spent() > next_sample_) {
      ChainSize size = estimate_size(rules_, next_sample_);
      next_sample_ = next_sample_ < 1e8 ? 8 * next_sample_ : HUGE_VAL;
      size.states /= 1.3;  // for the error of the estimate
      require_fit(size);
    }
  }

  void require_fit(const ChainSize& size) const {
    const double bytes =
        size.states * (8 * static_cast<double>(rules_.width()) + 80 + 30 * size.moves);
    if (bytes > kMostBytes) {
      throw NoAnswer(fmt::format(
          "the policy reaches more than about {:.2g} states, too many to solve in 1 GB; use "
          "simulate",
          size.states));
    }
    constexpr double kWorkToSolve = 60;  // for each move, if the chain mixes fast
    work_.expect(size.states *
                     (size.outcomes * work_for_outcome(size.states) + size.moves * kWorkToSolve) -
                 work_.spent());
  }

  // With lost sales, each short cycle has one last period in which a sale is lost. The shelf is
  // then empty, so that no demand changes the state, and none must come before the next delivery.
  [[nodiscard]] double short_deliveries(const std::vector<double>& shares) const {
    const bool at_once = system_.lead() == 0;
    const double no_demand = 1 - system_.chance_above(0);
    double rate = 0;
    for (std::size_t state = 0; state < shares.size(); ++state) {
      const Outcome* outcome = &outcomes_[state];
      if (!system_.lost_sales() && at_once) {
        if (outcome->order > 0 && states_[state][0] < 0) rate += shares[state];
      } else if (!system_.lost_sales()) {
        if (outcome->then_delivery) rate += shares[state] * outcome->runs_short;
      } else {
        double last_loss = shares[state] * outcome->runs_short;
        while (last_loss > 0 && !outcome->then_delivery) {
          outcome = &outcomes_[outcome->sold_out];
          if (at_once && outcome->order > 0) break;
          last_loss *= no_demand;
        }
        rate += last_loss;
      }
    }
    return rate;
  }

  StockDistribution distribution(const std::vector<double>& shares) {
    // Many states share a stock, and so the outcome of the period.
    std::map<Ages, double> stocks;
    for (std::size_t state = 0; state < shares.size(); ++state) {
      if (shares[state] == 0) continue;
      Ages stock(states_[state].begin(), states_[state].begin() + std::ssize(period_.facing));
      if (system_.lead() == 0) system_.receive(stock, outcomes_[state].order);
      stocks[stock] += shares[state];
    }
    std::map<Quantity, double> levels;
    for (const auto& entry : stocks) {
      system_.pass_period(entry.first, [&](double chance, auto next) {
        levels[PeriodSystem::net_of(next)] += entry.second * chance;
      });
    }
    return listed(levels);
  }

  const PeriodSystem& system_;
  PolicyStates rules_;
  StateIndex states_;
  SparseChain chain_;
  std::vector<Outcome> outcomes_;
  PolicyStates::Period period_;
  double next_sample_;  // when this much is spent; a myopic order costs too much to sample
  double tried_ = 0;
  Work work_{"the Markov chain"};
};

}  // namespace

ChainResult solve_chain(const PeriodSystem& system, const Policy& policy, bool with_distribution) {
  if (!may_wander(system, policy))
    return PolicyChain(system, policy, Quantity{1} << 50U).solve(with_distribution);
  const Quantity start = std::abs(PeriodSystem::net_of(system.initial_stock(policy)));
  for (Quantity bound = start + std::abs(top_level(policy)) + 2 * system.demand().back().value;;
       bound *= 2) {
    ChainResult result = PolicyChain(system, policy, bound).solve(with_distribution);
    if (result.truncation_error < 1e-14) return result;
  }
}

ChainResult solve_policy(const PeriodSystem& system, const Policy& policy, bool with_distribution) {
  std::optional<ChainResult> result = solve_by_formula(system, policy, with_distribution);
  return result ? *std::move(result) : solve_chain(system, policy, with_distribution);
}

}  // namespace stockproof::detail
