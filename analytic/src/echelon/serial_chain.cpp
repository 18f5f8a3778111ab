// Each node is short of its level by the demand in its lead time and by what its supplier owed at
// the start of that time, and the two are independent.

#include "echelon/serial_chain.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "assumptions.hpp"
#include "numerics/work.hpp"
#include "stockproof/detail/tree.hpp"

namespace stockproof::detail {
namespace {

MassRun beyond_level(const MassRun& count, Quantity level) {
  if (level <= count.first) return {count.first - level, count.masses};
  const auto end = count.masses.begin() + (std::min(level + 1, count.end()) - count.first);
  MassRun over{0, {std::reduce(count.masses.begin(), end)}};
  over.masses.insert(over.masses.end(), end, count.masses.end());
  return over;
}

}  // namespace

SerialChain::SerialChain(const Scenario& scenario)
    : nodes_(scenario.nodes),
      order_(Tree(scenario).top_down),
      rate_(arrival_rate(nodes_[order_.back()].demand)) {
  demands_.reserve(nodes_.size());
  for (const Node& node : nodes_) {
    const double mean = rate_ * constant_lead_time(node).value();
    demands_.push_back(poisson_masses(mean, 1e-30));
    has_cycle_service_ = has_cycle_service_ && mean > 0;
    spread_ = std::hypot(spread_, std::sqrt(mean));
  }
}

std::vector<Rates> SerialChain::rates(const ChooseLevel& choose) const {
  std::vector<Rates> all(nodes_.size());
  MassRun owed{0, {1.0}};
  // With no lead time, a demand's own order may be filled at once.
  MassRun owed_after_demand = owed;
  double mean_owed = 0;
  for (const std::size_t i : order_) {
    const MassRun lack = convolve(owed, demands_[i]);
    const MassRun lack_after_demand = constant_lead_time(nodes_[i]) == 0
                                          ? owed_after_demand
                                          : MassRun{lack.first + 1, lack.masses};
    spend(1000 + 30 * static_cast<double>(lack.masses.size()), "the chain's stock");
    const CountDistribution at_any_time(lack.first, lack.masses);
    const CountDistribution at_demands(lack_after_demand.first, lack_after_demand.masses);
    const auto at = [&](Quantity level) -> Rates {
      const LevelOutcome outcome = at_any_time.at(level);
      const double shortage = rate_ * at_demands.at(level + 1).empty;
      return {.demand = rate_,
              .on_hand = outcome.on_hand,
              .backorders = outcome.backorders,
              .shortage = shortage,
              .orders = rate_,
              .units_ordered = rate_,
              .supplier_wait = mean_owed / rate_,
              .deliveries = has_cycle_service_ ? rate_ : 0,
              .short_deliveries = has_cycle_service_ ? shortage : 0};
    };
    const Quantity level = choose(i, at, at_demands.last());
    all[i] = at(level);
    owed = beyond_level(lack, level);
    owed_after_demand = beyond_level(lack_after_demand, level);
    mean_owed = all[i].backorders;
  }
  return all;
}

// The recursion goes from the customers up, on the increments of each echelon's cost. They are
// constant below the least demand, so only the levels from there on are tabulated.
std::vector<Quantity> SerialChain::clark_scarf(double backorder_cost) const {
  constexpr std::string_view kTask = "the echelon levels";
  Quantity reach = 1;
  Quantity widths = 1;
  for (const MassRun& demand : demands_) {
    reach += demand.end();
    widths += std::ssize(demand.masses);
  }
  require_room(static_cast<double>(widths), kTask);
  MassRun gains;  // of one more unit at each level; never positive, and 0 past the end
  double gain_below = -(backorder_cost + nodes_[order_.back()].costs.holding);
  std::vector<Quantity> echelons(order_.size());
  for (std::size_t stage = order_.size(); stage-- > 0;) {
    const MassRun& demand = demands_[order_[stage]];
    spend(static_cast<double>(widths * std::ssize(demand.masses)), kTask);
    const double added = nodes_[order_[stage]].costs.holding -
                         (stage > 0 ? nodes_[order_[stage - 1]].costs.holding : 0);
    const bool pays = gain_below + added < 0;
    MassRun next{pays ? gains.first + demand.first : 0};
    while (pays && std::ssize(next.masses) < widths) {
      double increment = added;
      for (Quantity k = demand.first; k < demand.end(); ++k) {
        const Quantity left = next.end() - k;
        increment += demand.at(k) * (left < gains.first ? gain_below : gains.at(left));
      }
      if (increment >= 0) break;
      next.masses.push_back(increment);
    }
    echelons[stage] = std::ssize(next.masses) < widths ? next.end() : reach;
    gains = std::move(next);
    gain_below += added;
  }
  std::partial_sum(echelons.begin(), echelons.end(), echelons.begin(),
                   [](Quantity a, Quantity b) { return std::min(a, b); });
  echelons.push_back(0);
  std::vector<Quantity> levels(order_.size());
  for (std::size_t stage = 0; stage < order_.size(); ++stage)
    levels[order_[stage]] = echelons[stage] - echelons[stage + 1];
  return levels;
}

}  // namespace stockproof::detail
