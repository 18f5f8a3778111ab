#include "stress/distortions.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "stockproof/detail/demand_source.hpp"
#include "stockproof/detail/distribution_math.hpp"
#include "stockproof/detail/overloaded.hpp"
#include "stockproof/detail/periods.hpp"
#include "stockproof/detail/tree.hpp"
#include "stress/patterns.hpp"

namespace stockproof::detail {
namespace {

// Each multiple is split between the whole numbers around it, so that the mean is multiplied
// exactly.
Distribution whole_multiples(const std::vector<Mass>& masses, double factor) {
  std::map<double, double> chances;
  for (const auto& [value, chance] : masses) {
    const double multiple = factor * static_cast<double>(value);
    const double below = std::floor(multiple + 1e-9);
    const double part = multiple - below > 1e-9 ? multiple - below : 0;
    chances[below] += chance * (1 - part);
    if (part > 0) chances[below + 1] += chance * part;
  }
  if (chances.size() == 1) return {dist::Constant{chances.begin()->first}};
  dist::Discrete discrete;
  for (const auto& [value, chance] : chances) {
    discrete.values.push_back(value);
    discrete.probabilities.push_back(chance);
  }
  return {discrete};
}

Distribution longer_lead_time(const Node& node, const Distribution& time, double factor) {
  const std::optional<Quantity> periods = has_periods(node) ? lead_periods(node) : std::nullopt;
  return periods ? whole_multiples({{*periods, 1}}, factor) : stretched(time, factor);
}

/// Now and then `factor` times the mean, and otherwise as far below as keeps the mean.
struct TwoLevels {
  explicit TwoLevels(double factor) : high(factor), low(1 / factor), high_share(1 / (1 + factor)) {}

  [[nodiscard]] Distribution mixture(const auto& scaled) const {
    return {dist::Mixture{{1 - high_share, high_share}, {scaled(low), scaled(high)}}};
  }

  double high;
  double low;
  double high_share;
};

// An MMPP's spells keep their length. A MAP that moves with its customers runs faster as a whole.
void raise_rates(MarkovArrivals& arrivals, double factor) {
  const std::size_t size = arrivals.d0.size();
  bool modulated = true;
  for (std::size_t i = 0; i < size * size; ++i)
    modulated = modulated && (i / size == i % size || arrivals.d1[i / size][i % size] == 0);
  for (std::size_t i = 0; i < size * size; ++i) {
    double& silent = arrivals.d0[i / size][i % size];
    double& demand = arrivals.d1[i / size][i % size];
    silent = modulated ? silent - (factor - 1) * demand : factor * silent;
    demand *= factor;
  }
}

DemandSource hastened(const DemandSource& source, double factor) {
  return {[start = source.start, factor](std::uint64_t seed) -> DemandPath {
    return [path = start(seed), factor] {
      const Arrival arrival = path();
      return Arrival{arrival.gap / factor, arrival.size};
    };
  }};
}

void raise_demand(Node& node, double factor) {
  if (node.demand.source)
    node.demand.source =
        std::make_shared<const DemandSource>(hastened(*node.demand.source, factor));
  std::visit(
      Overloaded{
          [&](PoissonArrivals& a) {
            a.rate *= factor;
            for (double& rate : a.rate_by_period.by_period) rate *= factor;
          },
          [&](RenewalArrivals& a) { a.interarrival = stretched(a.interarrival, 1 / factor); },
          [&](MarkovArrivals& a) { raise_rates(a, factor); },
          [](auto&) {},
      },
      node.demand.arrivals);
  if (has_periods(node))
    change_quantities(node.demand,
                      [&](const Distribution& quantity) { return more_units(quantity, factor); });
}

// Each state keeps its rate and its share of the time.
void lengthen_spells(Matrix& moves, double factor) {
  for (std::size_t from = 0; from < moves.size(); ++from) {
    for (std::size_t to = 0; to < moves.size(); ++to) {
      if (from == to) continue;
      moves[from][from] += moves[from][to] * (1 - 1 / factor);
      moves[from][to] /= factor;
    }
  }
}

// No model has both bursts and a Poisson rate that varies.
bool can_burst(const Node& node) {
  return has_customers(node) && !node.demand.source && (has_periods(node) || !has_pattern(node));
}

void add_bursts(Node& node, double factor, double burst_length) {
  const TwoLevels levels(factor);
  Demand& demand = node.demand;
  if (const auto* poisson = std::get_if<PoissonArrivals>(&demand.arrivals)) {
    const double low = levels.low * poisson->rate;
    const double high = levels.high * poisson->rate;
    const double ends = 1 / burst_length;
    const double starts = ends / factor;
    demand.arrivals =
        MarkovArrivals{{{-low - starts, starts}, {ends, -high - ends}}, {{low, 0}, {0, high}}};
  } else if (auto* markov = std::get_if<MarkovArrivals>(&demand.arrivals)) {
    lengthen_spells(markov->d0, factor);
    lengthen_spells(markov->d1, factor);
  } else if (has_hidden_states(node)) {
    lengthen_spells(std::get<PeriodArrivals>(demand.arrivals).transitions, factor);
  } else if (auto* renewal = std::get_if<RenewalArrivals>(&demand.arrivals)) {
    renewal->interarrival =
        levels.mixture([&](double by) { return stretched(renewal->interarrival, by); });
  } else if (has_periods(node)) {
    change_quantities(demand, [&](const Distribution& quantity) {
      return levels.mixture([&](double by) { return more_units(quantity, by); });
    });
  }
}

void turn_at(Node& node, StressFactor stressed, double factor, double response) {
  auto* const shipped = std::get_if<LeadTimeSupply>(&node.supply.source);
  auto* const machine = std::get_if<MachineSupply>(&node.supply.source);
  const auto lead_time_by = [&](double by) {
    return longer_lead_time(node, shipped->lead_time, by);
  };
  if (stressed == StressFactor::kDemand) raise_demand(node, factor);
  if (stressed == StressFactor::kBurstiness && can_burst(node)) add_bursts(node, factor, response);
  if (stressed == StressFactor::kPatternStrength) strengthen_pattern(node.demand, factor);
  if (stressed == StressFactor::kShelfLife && node.shelf_life) {
    const std::optional<Quantity> periods = has_periods(node) ? life_periods(node) : std::nullopt;
    node.shelf_life = periods ? Distribution{dist::Constant{std::max(
                                    1.0, std::round(factor * static_cast<double>(*periods)))}}
                              : stretched(*node.shelf_life, factor);
    std::vector<Quantity>& ages = node.initial.on_hand_by_life;
    for (; periods && std::ssize(ages) > life_periods(node); ages.pop_back())
      ages[ages.size() - 2] += ages.back();
  }
  if (stressed == StressFactor::kProductionTime && machine != nullptr)
    machine->production_time = stretched(machine->production_time, factor);
  if (shipped == nullptr) return;
  if (stressed == StressFactor::kLeadTime) shipped->lead_time = lead_time_by(factor);
  if (stressed == StressFactor::kLeadTimeSpread)
    shipped->lead_time = TwoLevels(factor).mixture(lead_time_by);
}

double mean_lead_time(const Node& node) {
  const auto* shipped = std::get_if<LeadTimeSupply>(&node.supply.source);
  return shipped != nullptr ? mean(shipped->lead_time) : 0;
}

}  // namespace

Distribution more_units(const Distribution& quantity, double factor) {
  constexpr double kRoundingIsNothing = 1000;
  if ((is_count(quantity) && quantity.shift == 0) || mean(quantity) > kRoundingIsNothing)
    return stretched(quantity, factor);
  return whole_multiples(quantity_masses(quantity).masses, factor);
}

const std::vector<std::string_view>& stress_factor_names() {
  static const std::vector<std::string_view> names{
      "demand",          "burstiness", "lead_time",       "lead_time_spread",
      "production_time", "shelf_life", "pattern_strength"};
  return names;
}

bool applies(StressFactor stressed, const Scenario& scenario) {
  return std::ranges::any_of(scenario.nodes, [stressed](const Node& node) {
    if (stressed == StressFactor::kLeadTime || stressed == StressFactor::kLeadTimeSpread)
      return mean_lead_time(node) > 0;
    if (stressed == StressFactor::kBurstiness) return can_burst(node);
    if (stressed == StressFactor::kPatternStrength) return has_pattern(node);
    if (stressed == StressFactor::kProductionTime)
      return std::holds_alternative<MachineSupply>(node.supply.source);
    return stressed != StressFactor::kShelfLife || node.shelf_life.has_value();
  });
}

void turn(StressFactor stressed, double factor, Scenario& scenario) {
  if (factor == 1) return;
  const double response = response_time(scenario);
  for (Node& node : scenario.nodes) turn_at(node, stressed, factor, response);
}

bool add_outages(double share, Scenario& scenario) {
  const double down = response_time(scenario);
  bool added = false;
  for (Node& node : scenario.nodes) {
    if (supplier_of(node) || node.supply.outages) continue;
    node.supply.outages = {{dist::Exponential{down * (1 - share) / share}},
                           {dist::Exponential{down}}};
    added = true;
  }
  return added;
}

double response_time(const Scenario& scenario) {
  double time = 0;
  for (const Node& node : scenario.nodes) {
    const double gaps =
        has_customers(node) && !has_periods(node) ? 5 / arrival_rate(node.demand) : 0;
    time = std::max({time, mean_lead_time(node), gaps, has_periods(node) ? 1.0 : 0});
  }
  return time;
}

}  // namespace stockproof::detail
