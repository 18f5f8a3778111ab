#include "periodic/policy_chain.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "numerics/sparse_chain.hpp"
#include "numerics/state_index.hpp"
#include "periodic/order_costs.hpp"
#include "stockproof/detail/periods.hpp"
#include "stockproof/detail/policy_table.hpp"

namespace stockproof::detail {
namespace {

// A state, at a review's place in the period, is the stock, the pipeline and the periods to a
// review.
class PolicyChain {
 public:
  PolicyChain(const PeriodSystem& system, const Policy& policy, Quantity bound)
      : system_(system),
        policy_(policy),
        bound_(bound),
        ages_(system.ages()),
        slots_(std::max<Quantity>(system.lead() - 1, std::ssize(system.node().initial.pipeline))),
        period_(static_cast<Quantity>(review_period(system.node()).value())),
        states_(ages_ + slots_ + 1) {}

  ChainResult solve() {
    std::vector<Quantity> start = system_.initial_stock(policy_);
    const std::vector<Quantity>& pipeline = system_.node().initial.pipeline;
    start.insert(start.end(), pipeline.begin(), pipeline.end());
    start.resize(ages_ + slots_ + 1);
    states_.number_of(start);
    for (std::size_t state = 0; state < states_.size(); ++state) add_moves(state);

    const Stationary long_run = stationary(chain_);
    ChainResult result{.states = states_.size(), .residual = long_run.residual};
    Rates& rates = result.rates = {.demand = system_.mean_demand(),
                                   .reviews = 1 / static_cast<double>(period_)};
    // Many states share a stock, and so the outcome of the period.
    std::map<Ages, double> stocks;
    for (std::size_t state = 0; state < states_.size(); ++state) {
      const double share = long_run.shares[state];
      if (share == 0) continue;
      rates.orders += orders_[state] > 0 ? share : 0;
      rates.units_ordered += share * static_cast<double>(orders_[state]);
      result.truncation_error += share * clipped_[state];
      stocks[stock_facing_demand(state)] += share;
    }
    std::map<Quantity, double> levels;
    for (const auto& entry : stocks) {
      const double share = entry.second;
      const Rates mean = system_.pass_period(entry.first, [&](double chance, auto next) {
        levels[PeriodSystem::net_of(next)] += share * chance;
      });
      rates.add(mean, share);
    }
    result.levels = std::move(levels);
    return result;
  }

 private:
  [[nodiscard]] Ages stock_facing_demand(std::size_t state) const {
    Ages stock(states_[state].begin(), states_[state].begin() + static_cast<std::ptrdiff_t>(ages_));
    if (system_.lead() == 0) system_.receive(stock, orders_[state]);
    return stock;
  }

  void add_moves(std::size_t state) {
    std::vector<Quantity> next(states_[state].begin(), states_[state].end());
    const std::span<Quantity> stock(next.data(), ages_);
    const Quantity to_review = std::exchange(next.back(), 0);
    orders_.push_back(
        to_review == 0 ? policy_order(system_, policy_, stock, {next.data() + ages_, slots_}) : 0);
    if (system_.lead() > 0) next[ages_ + system_.lead() - 1] += orders_.back();
    const Quantity arriving = next[ages_];
    std::shift_left(next.begin() + static_cast<std::ptrdiff_t>(ages_), next.end(), 1);
    next.back() = (to_review + period_ - 1) % period_;

    double& clipped = clipped_.emplace_back();
    system_.pass_period(
        stock_facing_demand(state), [&](double chance, std::span<const Quantity> left) {
          std::ranges::copy(left, next.begin());
          system_.receive(stock, arriving);
          const Quantity within =
              std::max(-bound_, system_.life() > 0 ? next[0] : std::min(next[0], bound_));
          if (std::exchange(next[0], within) != within) clipped += chance;
          chain_.add(states_.number_of(next), chance);
        });
    chain_.end_state();
    const auto bytes =
        static_cast<double>(states_.size() * (8 * next.size() + 80) + 30 * chain_.other.size());
    if (bytes > kMostBytes) {
      throw NoAnswer(fmt::format(
          "the policy reaches more than {} states, too many to solve in 1 GB; use simulate",
          states_.size()));
    }
  }

  const PeriodSystem& system_;
  const Policy& policy_;
  Quantity bound_;
  std::size_t ages_;
  std::size_t slots_;
  Quantity period_;
  StateIndex states_;
  SparseChain chain_;
  std::vector<Quantity> orders_;
  std::vector<double> clipped_;
};

}  // namespace

ChainResult solve_policy(const PeriodSystem& system, const Policy& policy) {
  // Constant, capped or tabulated orders can let the stock or the backlog wander without limit.
  const bool follows_demand = policy.order_up_to || policy.reorder_point;
  const bool wanders = system.lost_sales()
                           ? policy.type == PolicyType::kConstant && system.life() == 0
                           : !follows_demand || system.node().policy.max_order;
  if (!wanders) return PolicyChain(system, policy, Quantity{1} << 50U).solve();
  const Quantity start = std::abs(PeriodSystem::net_of(system.initial_stock(policy)));
  for (Quantity bound = start + std::abs(top_level(policy)) + 2 * system.demand().back().value;;
       bound *= 2) {
    ChainResult result = PolicyChain(system, policy, bound).solve();
    if (result.truncation_error < 1e-14) return result;
  }
}

}  // namespace stockproof::detail
