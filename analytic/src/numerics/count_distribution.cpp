#include "numerics/count_distribution.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "numerics/convolution.hpp"
#include "numerics/work.hpp"

namespace stockproof::detail {

CountDistribution::CountDistribution(Quantity first, std::vector<double> masses, double tail_mass,
                                     double tail_excess)
    : first_(first),
      masses_(std::move(masses)),
      tail_mass_(tail_mass),
      outcomes_(masses_.size() + 1) {
  spend(15 * static_cast<double>(masses_.size()), "the distribution of the demand");
  double at_most = 0;
  for (std::size_t i = 0; i < masses_.size(); ++i) {
    at_most += masses_[i];
    outcomes_[i + 1].on_hand = outcomes_[i].on_hand + at_most;
  }
  outcomes_.back().empty = tail_mass;
  outcomes_.back().backorders = tail_excess - tail_mass;
  for (std::size_t i = masses_.size(); i-- > 0;) {
    outcomes_[i].empty = outcomes_[i + 1].empty + masses_[i];
    outcomes_[i].backorders = outcomes_[i + 1].backorders + outcomes_[i + 1].empty;
  }
}

LevelOutcome CountDistribution::at(Quantity level) const {
  if (level <= first_) {
    return {0, outcomes_.front().backorders + static_cast<double>(first_ - level), 1};
  }
  if (level > last())
    return {outcomes_.back().on_hand + static_cast<double>(level - last() - 1), 0, 0};
  return outcomes_[level - first_];
}

LevelOutcome CountDistribution::sum(Quantity low, Quantity high) const {
  LevelOutcome total;
  const auto add_straight = [&](Quantity from, Quantity to) {
    if (from > to) return;
    total.add(at(from), static_cast<double>(to - from + 1) / 2);
    total.add(at(to), static_cast<double>(to - from + 1) / 2);
  };
  add_straight(low, std::min(high, first_));
  for (Quantity level = std::max(low, first_ + 1); level <= std::min(high, last()); ++level) {
    total.add(outcomes_[level - first_], 1);
  }
  add_straight(std::max(low, last() + 1), high);
  return total;
}

CountDistribution cut_short(Quantity first, std::vector<double> masses, double mean) {
  const auto last = static_cast<double>(masses.size() - 1);
  double kept = 0;
  double surplus = 0;
  for (std::size_t k = 0; k < masses.size(); ++k) {
    kept += masses[k];
    surplus += (last - static_cast<double>(k)) * masses[k];
  }
  const double tail = std::max(1 - kept, 1e-300);
  const double excess = mean - static_cast<double>(first) - last + surplus;
  return {first, std::move(masses), tail, std::max(tail, excess)};
}

LazyCount::LazyCount(std::function<CountDistribution(Quantity)> tabulate)
    : tabulate_(std::move(tabulate)), table_(tabulate_(64)) {}

const CountDistribution& LazyCount::covering(Quantity level) {
  if (!table_.covers(level)) table_ = tabulate_(std::max(level, 2 * table_.last()));
  return table_;
}

const CountDistribution& LazyCount::nearly_whole() {
  const double far = 40 * table_.mean() + 10'000;
  while (table_.tail_mass() > 1e-13 && static_cast<double>(table_.last()) < far) {
    covering(table_.last() + 1);
  }
  return table_;
}

void add_net_stock(Quantity top, const std::vector<double>& weights,
                   const CountDistribution& demand, StockDistribution& stock) {
  const std::vector<double> by_depth = multiply_series(weights, demand.masses());
  const Quantity lowest = top - static_cast<Quantity>(weights.size()) + 1 - demand.last();
  std::vector<double>& list = stock.probabilities;
  if (list.empty()) stock.lowest = lowest;
  if (lowest < stock.lowest) {
    list.insert(list.begin(), stock.lowest - lowest, 0.0);
    stock.lowest = lowest;
  }
  const auto highest = static_cast<std::size_t>(top - demand.first() - stock.lowest);
  list.resize(std::max(list.size(), highest + 1));
  for (std::size_t depth = 0; depth < by_depth.size(); ++depth)
    list[highest - depth] += by_depth[depth];
}

void lose_backlog(StockDistribution& stock) {
  if (stock.lowest >= 0) return;
  std::vector<double>& list = stock.probabilities;
  list.resize(std::max<std::size_t>(list.size(), 1 - stock.lowest));
  const auto empty = list.begin() - std::exchange(stock.lowest, 0);
  *empty += std::reduce(list.begin(), empty);
  list.erase(list.begin(), empty);
}

StockDistribution listed(const std::map<Quantity, double>& chances) {
  StockDistribution stock{chances.begin()->first};
  const Quantity size = chances.rbegin()->first - stock.lowest + 1;
  require_room(static_cast<double>(size), "the stock distribution");
  stock.probabilities.resize(size);
  for (const auto& [level, chance] : chances) stock.probabilities[level - stock.lowest] = chance;
  trim(stock);
  return stock;
}

void trim(StockDistribution& stock) {
  constexpr double kNegligible = 1e-13;
  std::vector<double>& list = stock.probabilities;
  for (double dropped = list.back(); dropped < kNegligible && list.size() > 1;
       dropped += list.back()) {
    list.pop_back();
  }
  std::size_t skipped = 0;
  for (double dropped = list.front(); dropped < kNegligible && skipped + 1 < list.size();) {
    dropped += list[++skipped];
  }
  list.erase(list.begin(), list.begin() + static_cast<std::ptrdiff_t>(skipped));
  stock.lowest += static_cast<Quantity>(skipped);
  stock.omitted = std::max(0.0, 1 - std::reduce(list.begin(), list.end()));
}

}  // namespace stockproof::detail
