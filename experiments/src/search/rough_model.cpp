#include "search/rough_model.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "stockproof/detail/markov_matrices.hpp"
#include "stockproof/detail/periods.hpp"
#include "stockproof/detail/policy_table.hpp"
#include "stockproof/detail/special_functions.hpp"

namespace stockproof::detail {
namespace {

double squared_variation(const Distribution& distribution) {
  const double average = mean(distribution);
  return average > 0 ? variance(distribution) / (average * average) : 0;
}

// That of the customers in `time`, as if the chain forgot its rate at one speed.
double modulated_variance(const MarkovArrivals& arrivals, double customers, double time) {
  const Matrix generator = generator_of(arrivals);
  const std::vector<double> shares = stationary(generator);
  double spread = 0;
  for (std::size_t state = 0; state < shares.size(); ++state) {
    const double rate = std::reduce(arrivals.d1[state].begin(), arrivals.d1[state].end());
    spread += shares[state] * (rate - customers) * (rate - customers);
  }
  const double memory = memory_time(generator);
  if (!(memory > 0)) return customers * time;
  return customers * time + 2 * spread * memory * (time + memory * std::expm1(-time / memory));
}

/// The position less the net stock. It is normal behind a lead time. Behind a machine it is the
/// queue, which is close to exponential in heavy traffic (Kingman, 1961).
struct Shortfall {
  double mean = 0;
  double sd = 0;
  bool is_queue = false;

  /// P(X > y), E[(X - y)+] and E[(X - y)+^2] / 2, for an `order` of 0, 1 and 2.
  [[nodiscard]] double loss(int order, double y) const {
    if (is_queue) {
      const double z = (y - mean) / sd + 1;
      const double below = order == 0 ? 1 : order == 1 ? 1 - z : 1 - z + z * z / 2;
      return std::pow(sd, order) * (z > 0 ? std::exp(-z) : below);
    }
    const double z = (y - mean) / sd;
    const double tail = normal_survival(z);
    if (order == 0) return tail;
    const double first = normal_density(z) - z * tail;
    return order == 1 ? sd * first : sd * sd * (tail - z * first) / 2;
  }
};

// The argument of the least value, for a function with one valley.
double least_between(double low, double high, const auto& function) {
  for (int round = 0; round < 24; ++round) {
    const double third = (high - low) / 3;
    if (function(low + third) <= function(high - third)) {
      high -= third;
    } else {
      low += third;
    }
  }
  return (low + high) / 2;
}

class RoughModel {
 public:
  explicit RoughModel(const Node& node)
      : node_(node), rate_(unit_rate(node.demand)), period_(review_period(node).value_or(0)) {}

  [[nodiscard]] RoughOptimum optimum() const {
    const double lot = best_lot();
    const Shortfall shortfall = shortfall_with(lot);
    const double floor = best_floor(shortfall, lot);
    return {floor + units_in_setup() - 0.5, lot, shortfall.sd, floor - shortfall.mean};
  }

 private:
  [[nodiscard]] const MachineSupply* machine() const {
    return std::get_if<MachineSupply>(&node_.supply.source);
  }

  [[nodiscard]] double load() const {
    return machine() != nullptr ? std::min(rate_ * mean(machine()->production_time), 0.999) : 0;
  }

  // The position falls this far below the reorder point before a machine makes anything.
  [[nodiscard]] double units_in_setup() const {
    return machine() != nullptr ? rate_ * mean(machine()->setup_time) : 0;
  }

  [[nodiscard]] Shortfall shortfall_with(double lot) const {
    // The time since the last review is uniform, and a period's stock is counted at its end.
    const double whole = has_periods(node_) ? 1 : 0;
    double time = (period_ + whole) / 2;
    double more_variance = rate_ * rate_ * (period_ * period_ - whole) / 12;
    const OutageDelay outage = outage_delay(node_);
    time += outage.mean;
    more_variance += rate_ * rate_ * outage.variance;
    if (const MachineSupply* made = machine()) {
      const double dispersion = demand_variance(node_.demand, 1e6 / rate_) / 1e6;
      const double queue = load() *
                           (dispersion + load() * squared_variation(made->production_time)) / 2 /
                           (1 - load());
      return {rate_ * time + queue + load() / 2,
              std::max(std::hypot(queue, rate_ * std::sqrt(outage.variance)), 0.3), true};
    }
    const Distribution& lead_time = std::get<LeadTimeSupply>(node_.supply.source).lead_time;
    time += mean(lead_time);
    // Orders that overtake each other even out much of their lateness.
    const double lateness = rate_ * std::sqrt(variance(lead_time));
    more_variance += lateness * std::min(lateness, std::max(lot, rate_ * period_) / 2);
    const double sd = std::sqrt(demand_variance(node_.demand, time) + more_variance);
    return {rate_ * time, std::max(sd, 0.3)};
  }

  // `floor` is the bottom of the position's range.
  [[nodiscard]] double cost(const Shortfall& shortfall, double floor, double lot) const {
    const double range = lot + units_in_setup();
    const auto over_range = [&](int order) {
      return (shortfall.loss(order, floor) - shortfall.loss(order, floor + range)) / range;
    };
    const Costs& costs = node_.costs;
    const bool loses = node_.shortage == Shortage::kLost;
    const double backlog = over_range(2);
    const double orders = rate_ * (1 - load()) / std::max(range, rate_ * period_);
    return costs.order * orders + costs.holding * (floor + range / 2 - shortfall.mean + backlog) +
           (loses ? 0 : costs.backorder) * backlog +
           std::max(0.0, costs.shortage - (loses ? costs.unit : 0)) * rate_ * over_range(1);
  }

  [[nodiscard]] bool meets_targets(const Shortfall& shortfall, double floor, double lot) const {
    const double range = lot + units_in_setup();
    const double unfilled = (shortfall.loss(1, floor) - shortfall.loss(1, floor + range)) / range;
    // Each unit that a machine makes is a delivery.
    const double short_cycles = machine() != nullptr ? unfilled : shortfall.loss(0, floor);
    return unfilled <= 1 - node_.service.fill_rate.value_or(-1) &&
           short_cycles <= 1 - node_.service.cycle_service.value_or(-1);
  }

  [[nodiscard]] double best_floor(const Shortfall& shortfall, double lot) const {
    // Further down, lost sales are too many for this model.
    const double deepest =
        node_.shortage == Shortage::kLost ? 0.5 * shortfall.sd : lot + units_in_setup();
    double low = shortfall.mean - shortfall.sd - deepest;
    const double top = shortfall.mean + 10 * shortfall.sd;
    double high = top;
    for (int round = 0; round < 20; ++round) {
      const double middle = (low + high) / 2;
      (meets_targets(shortfall, middle, lot) ? high : low) = middle;
    }
    return least_between(high, top, [&](double floor) { return cost(shortfall, floor, lot); });
  }

  [[nodiscard]] double best_lot() const {
    const Policy& policy = node_.policy;
    const auto least = static_cast<double>(
        std::max({Quantity{1}, policy.min_order.value_or(1), policy.order_multiple.value_or(1)}));
    if (policy.order_quantity) return std::max(least, static_cast<double>(*policy.order_quantity));
    const Costs& costs = node_.costs;
    if (form_of(policy.type).find(ParameterRole::kReorderPoint) == nullptr || costs.order == 0 ||
        costs.holding == 0)
      return least;
    double most =
        2 * std::sqrt(2 * costs.order * rate_ / costs.holding) + 2 * shortfall_with(least).sd;
    if (node_.shelf_life) most = std::min(most, rate_ * mean(*node_.shelf_life) * 0.6);
    if (policy.max_order) most = std::min(most, static_cast<double>(*policy.max_order));
    const double fewest = std::max(least, std::min(rate_ * period_, most));
    return least_between(fewest, std::max(fewest, most), [&](double lot) {
      const Shortfall shortfall = shortfall_with(lot);
      return cost(shortfall, best_floor(shortfall, lot), lot);
    });
  }

  const Node& node_;
  double rate_;
  double period_;
};

}  // namespace

double demand_variance(const Demand& demand, double time) {
  const double customers = arrival_rate(demand);
  double count_variance = 0;
  if (const auto* markov = std::get_if<MarkovArrivals>(&demand.arrivals)) {
    count_variance = modulated_variance(*markov, customers, time);
  } else if (const auto* renewal = std::get_if<RenewalArrivals>(&demand.arrivals)) {
    count_variance = customers * time * squared_variation(renewal->interarrival);
  } else if (std::holds_alternative<PoissonArrivals>(demand.arrivals)) {
    count_variance = customers * time;
  }
  const double size = mean(demand.size);
  return customers * time * variance(demand.size) + count_variance * size * size;
}

OutageDelay outage_delay(const Node& node) {
  if (!node.supply.outages) return {};
  const Distribution& down = node.supply.outages->downtime;
  const double round = mean(node.supply.outages->uptime) + mean(down);
  const double square = variance(down) + mean(down) * mean(down);
  const double average = square / (2 * round);
  // The third moment is that of a gamma distribution.
  const double cube = square * mean(down) * (1 + 2 * squared_variation(down));
  return {average, cube / (3 * round) - average * average};
}

bool is_modelled_well(const Node& node) {
  constexpr Features kModelled =
      kAnyCountUnitAndStart +
      Features{Feature::kPoissonDemand, Feature::kRenewalDemand, Feature::kPeriodDemand,
               Feature::kDemandSizes,   Feature::kMachine,       Feature::kSetupTime,
               Feature::kInstantSupply, Feature::kOrderDelay,    Feature::kPeriodicReview};
  return kModelled.covers(features_of(node));
}

RoughOptimum rough_optimum(const Node& node) {
  return RoughModel(node).optimum();
}

}  // namespace stockproof::detail
