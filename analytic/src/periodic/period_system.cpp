#include "periodic/period_system.hpp"

#include <numeric>

#include "assumptions.hpp"
#include "numerics/work.hpp"
#include "stockproof/detail/periods.hpp"
#include "stockproof/detail/policy_table.hpp"

namespace stockproof::detail {

PeriodSystem::PeriodSystem(const Node& node)
    : node_(&node),
      life_(life_periods(node).value()),
      lead_(lead_periods(node).value()),
      demand_(quantity_masses(node.demand.size).masses),
      tails_(demand_.size() + 1) {
  for (std::size_t i = demand_.size(); i-- > 0;) {
    const auto [units, chance] = demand_[i];
    tails_[i] = {tails_[i + 1].chance + chance,
                 tails_[i + 1].units + chance * static_cast<double>(units)};
  }
}

Assumptions PeriodSystem::assumptions() {
  return {.required = {Feature::kPeriodDemand, Feature::kPeriodicReview},
          .supported = kAnyCountUnitAndStart +
                       Features{Feature::kDemandSizes, Feature::kInstantSupply, Feature::kLostSales,
                                Feature::kShelfLife, Feature::kLifo, Feature::kInitialAges,
                                Feature::kOrderCap, Feature::kOrderDelay, Feature::kPolicyOfAges},
          .policies = {PolicyType::kBaseStock, PolicyType::kSS, PolicyType::kRQ, PolicyType::kQRT,
                       PolicyType::kConstant, PolicyType::kMyopic, PolicyType::kOptimal},
          .further = [](const Scenario& scenario) {
            const Node& node = scenario.nodes.front();
            return unless(std::max(life_periods(node), lead_periods(node)) < kMostPeriods &&
                              review_period(node) < kMostPeriods &&
                              std::ssize(node.initial.pipeline) < kMostPeriods,
                          "a life, lead time and review period below 1000");
          }};
}

Ages PeriodSystem::initial_stock(const Policy& policy) const {
  const Initial& initial = node_->initial;
  Ages stock = initial.on_hand_by_life;
  stock.resize(ages());
  if (initial.on_hand_by_life.empty()) {
    const Quantity units = initial.on_hand.value_or(std::max<Quantity>(top_level(policy), 0));
    (units < 0 ? stock.front() : stock.back()) = units;
  }
  return stock;
}

Quantity PeriodSystem::net_of(std::span<const Quantity> stock) {
  return std::accumulate(stock.begin(), stock.end(), Quantity{0});
}

void PeriodSystem::receive(std::span<Quantity> stock, Quantity units) const {
  const Quantity owed = std::clamp<Quantity>(-stock.front(), 0, units);
  stock.front() += owed;
  stock[ages() - 1] += units - owed;
}

Quantity PeriodSystem::serve_and_age(std::span<const Quantity> stock, Quantity demand,
                                     Ages& next) const {
  std::ranges::copy(stock, next.begin());
  Quantity wanted = demand - std::min<Quantity>(next.front(), 0);
  next.front() = std::max<Quantity>(next.front(), 0);
  for (std::size_t i = 0; i < next.size() && wanted > 0; ++i) {
    Quantity& batch = next[node_->issue == Issue::kFifo ? i : next.size() - 1 - i];
    const Quantity taken = std::min(batch, wanted);
    batch -= taken;
    wanted -= taken;
  }
  Quantity wasted = 0;
  if (life_ > 0) {
    wasted = next.front();
    std::shift_left(next.begin(), next.end(), 1);
    next.back() = 0;
  }
  if (!lost_sales()) next.front() -= wanted;
  return wasted;
}

CountDistribution plus_demand(const CountDistribution& total, std::span<const Mass> demand) {
  constexpr double kNegligible = 1e-40;
  const std::vector<double>& before = total.masses();
  const Quantity least = demand.front().value;
  const auto size = static_cast<double>(std::ssize(before) + demand.back().value - least);
  require_room(size, "the demand over several periods");
  require_time(size * static_cast<double>(demand.size()), "the demand over several periods");
  std::vector<double> after(static_cast<std::size_t>(size));
  for (std::size_t k = 0; k < before.size(); ++k) {
    if (before[k] < kNegligible) continue;
    for (const auto& [units, chance] : demand) after[k + units - least] += before[k] * chance;
  }
  while (after.back() < kNegligible) after.pop_back();
  const auto first = std::ranges::find_if(after, [](double mass) { return mass >= kNegligible; });
  return {total.first() + least + (first - after.begin()), {first, after.end()}};
}

CountDistribution demand_over(Quantity periods, std::span<const Mass> demand) {
  CountDistribution total(0, {1.0});
  for (Quantity period = 0; period < periods; ++period) total = plus_demand(total, demand);
  return total;
}

}  // namespace stockproof::detail
