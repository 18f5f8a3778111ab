#include "search/lumps.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "search/grouped_demand.hpp"
#include "search/rough_model.hpp"
#include "search/simulation_work.hpp"
#include "stockproof/detail/distribution_math.hpp"
#include "stockproof/detail/periods.hpp"
#include "stockproof/detail/policy_table.hpp"
#include "stockproof/detail/timetable.hpp"

namespace stockproof::detail {
namespace {

constexpr double kLumpsInDeviation = 12;
constexpr double kLumpsInLot = 300;
constexpr double kLumpsInLife = 100;
constexpr Quantity kMostLumps = 100'000;

// A lump expires all at once. The spread that this adds must be small beside the demand's or the
// lot.
double lump_for_lives(const Node& node, double demand_spread) {
  constexpr double kUsualWaste = 0.05;
  const double spread =
      std::max(demand_spread / 2, static_cast<double>(cycle_units(node.policy)) / 200);
  const auto position = static_cast<double>(std::max<Quantity>(top_level(node.policy), 1));
  return spread * spread / (kUsualWaste * position);
}

Quantity lump_size(const Node& node) {
  const double rate = unit_rate(node.demand);
  const double spread = rough_optimum(node).spread;
  double units = std::max(spread / kLumpsInDeviation,
                          static_cast<double>(cycle_units(node.policy)) / kLumpsInLot);
  if (node.shelf_life) units = std::min(units, rate * mean(*node.shelf_life) / kLumpsInLife);
  if (features_of(node).has(Feature::kRandomLife))
    units = std::min(units, lump_for_lives(node, spread));
  // A myopic order takes work that grows with the square of the demand.
  if (node.policy.type == PolicyType::kMyopic) units = std::sqrt(variance(node.demand.size)) / 5;
  // Thinning adds variance, which must be small beside that of the bursts.
  if (std::holds_alternative<MarkovArrivals>(node.demand.arrivals)) {
    const double long_time = 1e9 / rate;
    units = std::min(units, 0.01 * demand_variance(node.demand, long_time) / (rate * long_time));
  }
  auto size = std::max<Quantity>(1, static_cast<Quantity>(units));
  const Quantity pack = node.policy.order_multiple.value_or(1);
  while (size % pack != 0 && pack % size != 0) --size;
  return size;
}

// A narrow quantity has each amount split between the two nearest counts, which keeps its mean. A
// wide one has too many amounts to list, and rounding does no harm to it.
std::map<Quantity, double> chances_of_lumps(const Distribution& quantity, Quantity size) {
  const auto lump = static_cast<double>(size);
  std::map<Quantity, double> chances;
  if (variance(quantity) > 4 * lump * lump) {
    double beyond = 1;
    for (Quantity count = 0; beyond > 0; ++count) {
      const double next = survival(quantity, (static_cast<double>(count) + 0.5) * lump);
      const double left = next > 1e-10 && count < kMostLumps ? next : 0;
      if (beyond > left) chances[count] = beyond - left;
      beyond = left;
    }
    return chances;
  }
  for (const auto& [units, chance] : quantity_masses(quantity).masses) {
    const double above = static_cast<double>(units % size) / lump;
    chances[units / size] += chance * (1 - above);
    if (above > 0) chances[units / size + 1] += chance * above;
  }
  return chances;
}

Distribution in_lumps(const Distribution& quantity, Quantity size) {
  dist::Discrete lumps;
  for (const auto& [count, chance] : chances_of_lumps(quantity, size)) {
    lumps.values.push_back(static_cast<double>(count));
    lumps.probabilities.push_back(chance);
  }
  return {std::move(lumps)};
}

Distribution time_with(double average, double spread) {
  return spread > 0 ? Distribution{dist::Gamma{average * average / spread, average}}
                    : Distribution{dist::Constant{average}};
}

Demand in_lumps(Demand demand, Quantity size) {
  const double customers = static_cast<double>(size) / mean_quantity(demand.size);
  auto* periods = std::get_if<PeriodArrivals>(&demand.arrivals);
  if (periods != nullptr || customers < 2) {
    demand.size = in_lumps(demand.size, size);
    for (std::size_t state = 0; periods != nullptr && state < periods->by_state.size(); ++state)
      periods->by_state[state] = in_lumps(periods->by_state[state], size);
    return demand;
  }
  if (const auto* markov = std::get_if<MarkovArrivals>(&demand.arrivals))
    return {thinned(*markov, customers)};
  const double rate = unit_rate(demand);
  const double gap = static_cast<double>(size) / rate;
  return {RenewalArrivals{time_with(gap, demand_variance(demand, gap) / (rate * rate))}};
}

// A level below 0 stays so, as with lost sales it never orders.
void put_in_lumps(Quantity size, Policy& policy) {
  const auto lump = static_cast<double>(size);
  for (const auto& keys : {std::span(form_of(policy.type).parameters), policy_settings()}) {
    for (const PolicyParameter& key : keys) {
      for (Quantity& amount : amounts_of(policy, key)) {
        const Quantity nearest = std::llround(static_cast<double>(amount) / lump);
        amount = amount < 0       ? std::min<Quantity>(nearest, -1)
                 : key.is_level() ? nearest
                                  : std::max<Quantity>(nearest, 1);
      }
    }
  }
  const std::span<const Quantity> lows = amounts_of(policy, ParameterRole::kReorderPoint);
  if (const PolicyParameter* top = form_of(policy.type).find(ParameterRole::kOrderUpTo)) {
    const std::span<Quantity> highs = amounts_of(policy, *top);
    for (std::size_t state = 0; state < lows.size(); ++state)
      highs[state] = std::max(highs[state], lows[state] + 1);
  }
}

}  // namespace

Lumps::Lumps(Quantity size, Demand demand) : size_(size), demand_(std::move(demand)) {}

std::optional<Lumps> Lumps::of(const Node& node) try {
  const Features features = features_of(node);
  const bool follows_units = features.has(Feature::kMachine) || draws_each_life(node) ||
                             (features.has(Feature::kRandomLife) && !has_periods(node)) ||
                             node.policy.type == PolicyType::kMyopic;
  if (!follows_units || varies_in_time(node) || node.demand.source ||
      features.has(Feature::kSmoothedLevel) || node.policy.type == PolicyType::kCustom)
    return std::nullopt;
  const Quantity size = lump_size(node);
  if (size < 3) return std::nullopt;
  return Lumps(size, in_lumps(node.demand, size));
} catch (const NoAnswer&) {
  return std::nullopt;  // the demand has too many values to list
}

Scenario Lumps::applied_to(Scenario scenario) const {
  Node& node = scenario.nodes.front();
  const auto lump = static_cast<double>(size_);
  node.resolution *= lump;
  node.demand = demand_;
  node.initial = {};
  for (const auto per_unit :
       {&Costs::holding, &Costs::backorder, &Costs::shortage, &Costs::unit, &Costs::waste})
    node.costs.*per_unit *= lump;
  put_in_lumps(size_, node.policy);
  if (auto* machine = std::get_if<MachineSupply>(&node.supply.source)) {
    Distribution& time = machine->production_time;
    time = time_with(lump * mean(time), lump * variance(time));
  }
  return scenario;
}

}  // namespace stockproof::detail
