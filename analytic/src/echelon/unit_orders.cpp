// Stores that order single units. Each unit of the warehouse's backlog is a given store's with the
// chance p, its share of the demand. From a position y the store's shortfall X(y) is its demand in
// transit plus that binomial part of (D - y)+. The sum over the positions R + 1 to R + Q is a
// geometric series in the generating function, so it needs only X(R) and X(R + Q).

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <utility>

#include "echelon/warehouse_model.hpp"
#include "numerics/work.hpp"

namespace stockproof::detail {
namespace {

constexpr std::string_view kSplitting = "splitting the warehouse's backlog among the stores";
constexpr double kMostKeptMasses = 1e7;

class UnitOrders final : public WarehouseModel {
 public:
  explicit UnitOrders(const WarehouseSystem& system)
      : WarehouseModel(system, std::vector<Quantity>(system.stores.size(), 1),
                       poisson_masses(system.rate * system.lead_time, kSmallestMass)) {
    std::vector<MassRun> none;
    for (const Store& store : system.stores) {
      in_transit_.push_back(poisson_masses(store.rate * store.transit_time, kSmallestMass));
      none.push_back({in_transit_.back().first, {0.0}});
    }
    owed_.emplace(demand().last(), std::move(none));
  }

  CountDistribution shortfall(std::size_t store, const Positions& positions) override {
    if (positions.count == 1) return counted(from_position(store, positions.top()));
    MassRun run = from_position(store, positions.low);
    add_scaled(run, from_position(store, positions.top()), -1);
    const double scale = 1 / (share(store) * static_cast<double>(positions.count));
    double beyond = 0;
    for (std::size_t k = run.masses.size(); k-- > 0;)
      beyond += std::exchange(run.masses[k], std::max(0.0, beyond * scale));
    add_scaled(run, in_transit_[store], chance_in_stock(positions));
    return counted(std::move(run));
  }

  [[nodiscard]] std::vector<double> chances_of_waiting(std::size_t /*store*/,
                                                       const Positions& positions) const override {
    // With no lead time, an order that finds the position at 0 is filled at once.
    const Quantity spare = system().lead_time == 0 ? 1 : 0;
    return {1 - chance_in_stock({positions.low + spare, 1, positions.count})};
  }

  // A store's order that finds stock is a delivery of its own. When the warehouse's order arrives,
  // the store has a delivery unless none of the oldest Q units of the backlog is its own.
  std::optional<Deliveries> deliveries(std::size_t store, const Positions& positions) override {
    const double miss = 1 - share(store);
    const auto lot = static_cast<double>(positions.count);
    const double all_miss = std::pow(miss, lot);
    double cleared_and_missed = at_most(positions.low);
    const Quantity first = std::max(positions.low + 1, demand().first());
    const Quantity last = std::min(positions.top(), demand().last());
    spend(3 * static_cast<double>(std::max<Quantity>(last - first, 0)), kSplitting);
    double misses = std::pow(miss, static_cast<double>(first - positions.low));
    for (Quantity count = first; count <= last && misses > 0; ++count, misses *= miss)
      cleared_and_missed += misses * demand().masses()[count - demand().first()];

    MassRun run = from_position(store, positions.low);
    add_scaled(run, from_position(store, positions.top()), -all_miss);
    add_scaled(run, in_transit_[store], all_miss * at_most(positions.top()) - cleared_and_missed);
    add_scaled(run, {in_transit_[store].first + 1, in_transit_[store].masses},
               share(store) * lot * chance_in_stock(positions));
    const double each_order = std::reduce(run.masses.begin(), run.masses.end());
    return Deliveries{each_order * system().rate / lot, counted(std::move(run))};
  }

 private:
  [[nodiscard]] double share(std::size_t store) const {
    return system().stores[store].rate / system().rate;
  }

  [[nodiscard]] double at_most(Quantity level) const { return 1 - demand().at(level + 1).empty; }

  [[nodiscard]] double chance_in_stock(const Positions& positions) const {
    const double served = demand().at(positions.top()).on_hand - demand().at(positions.low).on_hand;
    return std::min(1.0, served / static_cast<double>(positions.count));
  }

  static CountDistribution counted(MassRun run) {
    spend(300 + 14 * static_cast<double>(run.masses.size()), kSplitting);
    const double total = std::reduce(run.masses.begin(), run.masses.end());
    for (double& mass : run.masses) mass = std::max(0.0, mass / total);
    trim_ends(run);
    return {run.first, std::move(run.masses)};
  }

  MassRun from_position(std::size_t store, Quantity position) {
    MassRun run = owed_at(position)[store];
    add_scaled(run, in_transit_[store], at_most(position));
    return run;
  }

  // For each store, the part of X(y) in which the warehouse has a backlog. It is worked down from
  // the nearest known position above.
  const std::vector<MassRun>& owed_at(Quantity position) {
    position = std::min(position, demand().last());
    const auto above = owed_.lower_bound(position);
    if (above->first == position) return above->second;
    std::vector<MassRun> all = above->second;
    double masses = 0;
    for (std::size_t store = 0; store < all.size(); ++store)
      masses += static_cast<double>(all[store].masses.size() + in_transit_[store].masses.size());
    const Quantity steps = above->first - std::max(position, demand().first() - 1);
    require_time(masses * static_cast<double>(std::max<Quantity>(steps, 0)), kSplitting);
    for (std::size_t store = 0; store < all.size(); ++store)
      lower(store, above->first, position, all[store]);
    require_room(masses, kSplitting);
    if (masses * static_cast<double>(owed_.size()) > kMostKeptMasses) forget_half();
    return owed_[position] = std::move(all);
  }

  void lower(std::size_t store, Quantity from, Quantity to, MassRun& owed) const {
    constexpr Quantity kFewSteps = 8;
    const double p = share(store);
    Work work(kSplitting);
    for (; from > to && (from >= demand().first() || from - to < kFewSteps); --from) {
      if (from >= demand().first())
        add_scaled(owed, in_transit_[store], demand().masses()[from - demand().first()]);
      std::vector<double>& masses = owed.masses;
      work.spend(30 + 1.5 * static_cast<double>(masses.size()));
      double lower_mass = 0;
      for (double& mass : masses) mass = (1 - p) * mass + p * std::exchange(lower_mass, mass);
      if (lower_mass > kSmallestMass) masses.push_back(p * lower_mass);
    }
    if (from == to) return;
    require_room(20 * std::sqrt(p * static_cast<double>(from - to)), kSplitting);
    owed = convolve(owed, binomial_masses(from - to, p));
    trim_ends(owed);
  }

  void forget_half() {
    bool forget = false;
    std::erase_if(owed_, [&](const auto& entry) {
      forget = !forget;
      return forget && entry.first != demand().last();
    });
  }

  std::vector<MassRun> in_transit_;
  std::map<Quantity, std::vector<MassRun>> owed_;
};

}  // namespace

std::unique_ptr<WarehouseModel> unit_orders_model(const WarehouseSystem& system) {
  return std::make_unique<UnitOrders>(system);
}

}  // namespace stockproof::detail
