#include "periodic/period_system.hpp"

#include <numeric>
#include <utility>

#include "assumptions.hpp"
#include "numerics/poisson_counts.hpp"
#include "stockproof/detail/periods.hpp"
#include "stockproof/detail/policy_table.hpp"

namespace stockproof::detail {

PeriodSystem::PeriodSystem(const Node& node)
    : PeriodSystem(node, listed_masses(node.demand.size).masses, nullptr) {}

PeriodSystem::PeriodSystem(const Node& node, std::vector<Mass> demand, Later later)
    : node_(&node),
      life_(life_periods(node).value()),
      lead_(lead_periods(node).value()),
      packs_(node.policy),
      demand_(std::move(demand)),
      tails_(demand_.size() + 1),
      later_(std::move(later)) {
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
                                Feature::kOrderCap, Feature::kOrderDelay, Feature::kPolicyOfAges,
                                Feature::kOrderSizes},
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

std::optional<Quantity> PeriodSystem::largest_order() const {
  const std::optional<Quantity> cap = node_->policy.max_order;
  return cap ? std::optional(*cap - *cap % packs_.multiple) : cap;
}

std::size_t PeriodSystem::outcomes_up_to(Quantity units) const {
  return std::ranges::upper_bound(demand_, units, {}, &Mass::value) - demand_.begin();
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
  MassRun sum = convolve({total.first(), total.masses()}, as_run(demand), kNegligibleMass);
  return {sum.first, std::move(sum.masses)};
}

CountDistribution demand_over(Quantity periods, std::span<const Mass> demand) {
  MassRun total = repeated(as_run(demand), periods);
  return {total.first, std::move(total.masses)};
}

}  // namespace stockproof::detail
