#include "stockproof/detail/order_cover.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "numerics/level_costs.hpp"
#include "periodic/period_system.hpp"
#include "stockproof/detail/periods.hpp"

namespace stockproof::detail {
namespace {

double mean_over_spread(Quantity level, Quantity spread, const auto& value_at) {
  constexpr Quantity kMostPoints = 12;
  const Quantity points = std::min(spread, kMostPoints);
  const double gap = static_cast<double>(spread) / static_cast<double>(points);
  double sum = 0;
  for (Quantity point = 0; point < points; ++point)
    sum += value_at(static_cast<double>(level) - 0.5 + (static_cast<double>(point) + 0.5) * gap);
  return sum / static_cast<double>(points);
}

// With a life of 1, what is left expires before it is held.
double leftover_cost(const Node& node, const Costs& costs) {
  return node.shelf_life ? costs.waste : costs.holding;
}

double backorder_cost(const Node& node, const Costs& costs) {
  return node.shortage == Shortage::kLost ? 0 : costs.backorder;
}

// The solvers' rules of stock take no account of supply, and a very long life never ends.
Node with_plain_supply(const Node& node) {
  Node plain{.shortage = node.shortage, .initial = node.initial, .issue = node.issue};
  plain.initial.on_hand = node.initial.on_hand.value_or(0);
  if (life_periods(node) < kMostPeriods) {
    plain.shelf_life = node.shelf_life;
  } else {
    plain.initial.on_hand_by_life.clear();
  }
  return plain;
}

}  // namespace

OrderCover::OrderCover(const Node& node, std::vector<TotalDemand> totals)
    : node_(node), totals_(std::move(totals)), laws_(totals_.size()) {}

const DemandLaw& OrderCover::law(std::size_t index) const {
  std::optional<DemandLaw>& law = laws_[index];
  return law ? *law : law.emplace(totals_[index]);
}

double OrderCover::shortage(std::size_t from, std::size_t to, double level) const {
  const double before = totals_[from].mean > 0 ? law(from).excess(level) : std::max(-level, 0.0);
  return std::clamp(law(to).excess(level) - before, 0.0,
                    std::max(totals_[to].mean - totals_[from].mean, 0.0));
}

PeriodOutcome OrderCover::outcome(std::size_t period, Quantity level, const Costs& costs) const {
  const auto units = static_cast<double>(level);
  const DemandLaw& so_far = law(period + 1);
  const double excess = so_far.excess(units);
  const double square = so_far.squared_excess(std::max(units, 0.0));
  const double short_units = shortage(period, period + 1, units);
  const double variance = totals_[period + 1].variance;
  const double shortage_variance = std::min(square, variance);
  return {totals_[period + 1].mean - totals_[period].mean, short_units,
          leftover_cost(node_, costs) * std::max(units - so_far.mean() + excess, 0.0) +
              backorder_cost(node_, costs) * excess + costs.shortage * short_units,
          shortage_variance,
          std::pow(leftover_cost(node_, costs), 2) * variance +
              std::pow(backorder_cost(node_, costs) + costs.shortage, 2) * shortage_variance};
}

double OrderCover::cost(double level, const Costs& costs) const {
  const std::size_t last = totals_.size() - 1;
  // A wasted unit is bought in vain, and a lost sale is never bought.
  const double leftover = leftover_cost(node_, costs) + (node_.shelf_life ? costs.unit : 0);
  const double penalty = costs.shortage - (node_.shortage == Shortage::kLost ? costs.unit : 0);
  double sum = penalty != 0 ? penalty * shortage(0, last, level) : 0;
  for (std::size_t index = 1; index <= last; ++index) {
    const double excess = law(index).excess(level);
    sum += leftover * (level - law(index).mean() + excess) + backorder_cost(node_, costs) * excess;
  }
  return sum;
}

Quantity OrderCover::cheapest_level(Quantity spread, const Costs& costs) const {
  const DemandLaw& all = law(totals_.size() - 1);
  const Quantity lump = all.lump();
  // A level that is counted from the top of its spread may start below 0.
  const Quantity base = node_.shortage == Shortage::kLost ? 0 : 1 - spread;
  const auto at = [&](Quantity lumps) {
    return mean_over_spread(base + lumps * lump, spread,
                            [&](double level) { return cost(level, costs); });
  };
  const double start = all.mean() - static_cast<double>(base) - static_cast<double>(spread - 1) / 2;
  const Quantity best = LevelCosts{at, start / static_cast<double>(lump), 1}.valley();
  if (lump == 1 || best == 0) return base + best * lump;
  const double fall = at(best - 1) - at(best);
  const double rise = at(best + 1) - at(best);
  const double shift =
      fall + rise > 0 ? (fall - rise) / (fall + rise) / 2 : 0;  // to a parabola's foot
  return base + best * lump + std::llround(shift * static_cast<double>(lump));
}

Quantity OrderCover::level_for_targets(Quantity spread) const {
  const std::size_t last = totals_.size() - 1;
  const double demand = totals_[last].mean - totals_[0].mean;
  const auto meets = [&](Quantity level) {
    const auto short_units = [&](double y) { return shortage(0, last, y); };
    const auto runs_out = [&](double y) { return law(last).above(y); };
    const auto& [fill_rate, cycle_service] = node_.service;
    return (!fill_rate ||
            mean_over_spread(level, spread, short_units) <= (1 - *fill_rate) * demand) &&
           (!cycle_service || mean_over_spread(level, spread, runs_out) <= 1 - *cycle_service);
  };
  Quantity low = -1;
  Quantity high = law(last).quantile(1);
  while (high - low > 1) {
    const Quantity middle = std::midpoint(low, high);
    (meets(middle) ? high : low) = middle;
  }
  return high;
}

AgedStock::AgedStock(const Node& node)
    : node_(std::make_shared<const Node>(with_plain_supply(node))),
      system_(std::make_shared<const PeriodSystem>(*node_, std::vector<Mass>(), nullptr)),
      ages_(system_->initial_stock(node_->policy)),
      next_(ages_.size()) {}

Quantity AgedStock::net() const {
  return PeriodSystem::net_of(ages_);
}

void AgedStock::receive(Quantity units) {
  system_->receive(ages_, units);
}

void AgedStock::correct(Quantity change) {
  if (change > 0) return receive(change);
  for (std::size_t age = ages_.size(); age-- > 0;) {
    const Quantity taken = std::clamp<Quantity>(ages_[age], 0, -change);
    ages_[age] -= taken;
    change += taken;
  }
  ages_.front() += change;
}

Quantity AgedStock::serve(Quantity demand) {
  const Quantity wasted = system_->serve_and_age(ages_, demand, next_);
  ages_.swap(next_);
  return wasted;
}

Quantity order_at(const Policy& policy, Quantity position) {
  return Packs(policy).placed(wanted_order(policy, position), policy.max_order);
}

}  // namespace stockproof::detail
