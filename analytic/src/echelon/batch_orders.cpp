// Stores that order in batches. From the warehouse's position y, the k-th unit of a store's order
// is filled by the replenishment that the j-th unit ordered before it set off, with j = y - k + 1.
// For j <= 0 that unit is in this order or a later one. Let X(j) be the store's own demands until
// the unit arrives. The tables hold sums of P(X(j) > x) over all j past a point, less what they
// would be with no wait, so that any range of positions is the difference of two of them.

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "echelon/store_orders.hpp"
#include "echelon/two_echelon.hpp"
#include "numerics/quadrature.hpp"
#include "numerics/work.hpp"

namespace stockproof::detail {
namespace {

constexpr std::string_view kWaits = "the waits of the stores' orders";
constexpr double kMostKeptTails = 1e7;

// A node of a rule for integrals over time, and what each store sees in that time.
struct Moment {
  double weight;
  std::vector<ExcessOrders> orders;
  std::vector<MassRun> demands;
};

// P(count > x), from x = `first`.
MassRun tail_from(Quantity first, const MassRun& count) {
  MassRun tail{first, std::vector<double>(std::max<Quantity>(count.end() - first, 1))};
  for (Quantity x = tail.end() - 1; x > first; --x)
    tail.masses[x - 1 - first] = tail.masses[x - first] + count.at(x);
  return tail;
}

class BatchOrders final : public WarehouseModel {
 public:
  BatchOrders(const WarehouseSystem& system, const std::vector<Quantity>& lots)
      : WarehouseModel(system, lots, units_ordered(system, lots, system.lead_time)),
        panel_(survival_rule({dist::Constant{2}}, 1, [](double) { return 1.0; })),
        in_lead_time_(orders_before_own(system.lead_time)),
        sums_(lots.size()),
        ends_(lots.size()) {}

  CountDistribution shortfall(std::size_t store, const Positions& positions) override {
    if (kept_ > kMostKeptTails) forget();
    const Quantity lot = lots()[store];
    const MassRun in_transit = own_demands(store, system().stores[store].transit_time);
    // With no wait, the shortfall is the demand in transit plus a uniform part of the lot.
    MassRun tail = tail_from(in_transit.first, with_uniform(in_transit, lot));
    const double weight = 1 / static_cast<double>(positions.width());
    add_scaled(tail, end_at(store, positions.low, positions.step), weight);
    add_scaled(tail, end_at(store, positions.top(), positions.step), -weight);
    spend(500 + 25 * static_cast<double>(tail.masses.size()), kWaits);
    MassRun run = from_tail(tail.masses);
    run.first = tail.first;
    return {run.first, std::move(run.masses)};
  }

  [[nodiscard]] std::vector<double> chances_of_waiting(std::size_t store,
                                                       const Positions& positions) const override {
    const Quantity lot = lots()[store];
    spend(50 + 40 * static_cast<double>(lot), kWaits);
    const auto waiting_past = [&](Quantity level, Quantity unit) {
      const Quantity past = units_ahead(level, positions.step, unit);
      return system().lead_time > 0 ? in_lead_time_[store].over(past)
                                    : static_cast<double>(std::max<Quantity>(-past - lot, 0));
    };
    std::vector<double> chances(lot);
    for (Quantity unit = 1; unit <= lot; ++unit) {
      chances[unit - 1] =
          (waiting_past(positions.low, unit) - waiting_past(positions.top(), unit)) /
          static_cast<double>(positions.width());
    }
    return chances;
  }

  std::optional<Deliveries> deliveries(std::size_t /*store*/,
                                       const Positions& /*positions*/) override {
    return std::nullopt;
  }

 private:
  // The positions above `level` give this unit the values of j past the result, one in each step.
  static Quantity units_ahead(Quantity level, Quantity step, Quantity unit) {
    return step * whole_batches(level + step - unit, step);
  }

  [[nodiscard]] MassRun own_demands(std::size_t store, double time) const {
    return poisson_masses(system().stores[store].rate * time, kSmallestMass);
  }

  [[nodiscard]] std::vector<ExcessOrders> orders_before_own(double time) const {
    return orders_seen(system(), lots(), time, /*with_own=*/true);
  }

  // No chance changes faster than the count of all demands does.
  [[nodiscard]] double panel_from(double time) const {
    return (8 + 6 * std::sqrt(system().rate * time)) / system().rate;
  }

  void keep(std::vector<Moment>& moments, Moment moment) {
    for (std::size_t store = 0; store < lots().size(); ++store)
      held_ +=
          static_cast<double>(moment.orders[store].size() + moment.demands[store].masses.size());
    require_room(held_, kWaits);
    moments.push_back(std::move(moment));
  }

  // The orders in a time t before a store's own, beside its demands in the rest of the lead time
  // and in transit. One count starts from each end, so each half's rule is finest there.
  const std::vector<Moment>& before() {
    const double whole = system().lead_time;
    if (!before_.empty() || whole == 0) return before_;
    double sizes = 0;
    for (const ExcessOrders& orders : in_lead_time_) sizes += static_cast<double>(orders.size());
    const double entries = sizes * 6 * std::sqrt(system().rate * whole);
    require_room(entries, kWaits);
    require_time(entries * 10 * std::log2(2 * static_cast<double>(lots().size())), kWaits);
    std::vector<Moment> moments;
    for (double from = 0; from < whole / 2; from += panel_from(from)) {
      const double width = std::min(panel_from(from), whole / 2 - from);
      for (const auto& [point, weight] : panel_) {
        for (const double time : {from + width * point, whole - from - width * point}) {
          Moment moment{width * weight, orders_before_own(time)};
          for (std::size_t i = 0; i < lots().size(); ++i)
            moment.demands.push_back(
                own_demands(i, system().stores[i].transit_time + whole - time));
          keep(moments, std::move(moment));
        }
      }
    }
    return before_ = std::move(moments);
  }

  // The others' orders in a time after a store's own, beside its demands in that time. They go on
  // until so many units have surely been ordered.
  const std::vector<Moment>& after(std::size_t store, Quantity units) {
    const auto surely = [&](const Moment& last) {
      return last.orders[store].least() + last.demands[store].first / lots()[store] * lots()[store];
    };
    while (after_.empty() || surely(after_.back()) < units) {
      const double width = panel_from(after_end_);
      std::vector<QuadratureNode> nodes = panel_;
      std::ranges::sort(nodes, {}, &QuadratureNode::point);
      std::vector<Moment> moments;
      for (const auto& [point, weight] : nodes) {
        const double time = after_end_ + width * point;
        Moment moment{width * weight, orders_seen(system(), lots(), time, /*with_own=*/false)};
        for (std::size_t i = 0; i < lots().size(); ++i)
          moment.demands.push_back(own_demands(i, time));
        keep(moments, std::move(moment));
      }
      std::ranges::move(moments, std::back_inserter(after_));
      after_end_ += width;
    }
    return after_;
  }

  // The store passes x demands at its demand rate, for as long as it stands at x and still waits.
  MassRun sum_from_stock(std::size_t store, Quantity past) {
    const Store& own = system().stores[store];
    MassRun sum{own_demands(store, own.transit_time).first, {0.0}};
    Work work(kWaits);
    for (const Moment& moment : before()) {
      const double waiting = own.rate * moment.weight * moment.orders[store].over(past);
      work.spend(waiting > 0 ? 30 + static_cast<double>(moment.demands[store].masses.size()) : 10);
      add_scaled(sum, moment.demands[store], waiting);
    }
    return sum;
  }

  // The store's own demands bring the warehouse's order forward, so they are counted jointly.
  MassRun sum_from_later_orders(std::size_t store, Quantity units) {
    const Store& own = system().stores[store];
    const Quantity lot = lots()[store];
    const MassRun on_the_way = own_demands(store, own.transit_time + system().lead_time);
    const MassRun in_transit = own_demands(store, own.transit_time);
    MassRun sum = sum_past(store, 0);
    add_scaled(sum, tail_from(in_transit.first, on_the_way), static_cast<double>(units));
    add_scaled(sum, tail_from(in_transit.first, in_transit), -static_cast<double>(units));
    const Quantity later = units - lot;
    if (later <= 0) return sum;
    MassRun standing{0, {0.0}};
    Work work(kWaits);
    for (const Moment& moment : after(store, later)) {
      const MassRun& demands = moment.demands[store];
      const Quantity end = std::min(demands.end(), later - moment.orders[store].least() + lot);
      if (end <= demands.first) continue;
      work.spend(30 + 2 * static_cast<double>(end - demands.first) * (lot == 1 ? 8 : 1));
      standing.masses.resize(std::max(standing.end(), end));
      for (Quantity ordered = demands.first / lot * lot; ordered < end; ordered += lot) {
        const double share = own.rate * moment.weight * moment.orders[store].under(later - ordered);
        for (Quantity k = std::max(ordered, demands.first); k < std::min(ordered + lot, end); ++k)
          standing.masses[k] += share * demands.masses[k - demands.first];
      }
    }
    add_scaled(sum, convolve(standing, on_the_way), 1);
    return sum;
  }

  // Over every j above `past`, which is a multiple of the common batch.
  const MassRun& sum_past(std::size_t store, Quantity past) {
    past = std::min(past, ample_reorder_point() / batch() * batch() + batch());
    if (const auto known = sums_[store].find(past); known != sums_[store].end())
      return known->second;
    MassRun sum = past >= 0 ? sum_from_stock(store, past) : sum_from_later_orders(store, -past);
    kept_ += static_cast<double>(sum.masses.size());
    return sums_[store][past] = std::move(sum);
  }

  // The mean over the units of an order, each shifted by those that follow it, of the sums over the
  // positions above a level. X(j) is the same throughout a common batch.
  const MassRun& end_at(std::size_t store, Quantity level, Quantity step) {
    const Quantity lot = lots()[store];
    level = std::min(level, ample_reorder_point() + lot);
    if (const auto known = ends_[store].find({level, step}); known != ends_[store].end())
      return known->second;
    MassRun end{own_demands(store, system().stores[store].transit_time).first, {0.0}};
    for (Quantity unit = 1; unit <= lot;) {
      const Quantity past = units_ahead(level, step, unit);
      const Quantity last = std::min(lot, level + step - past);  // with the same sums
      const Quantity whole = batch() * whole_batches(past, batch());
      const double part = static_cast<double>(past - whole) / static_cast<double>(batch());
      const double share = static_cast<double>(last - unit + 1) / static_cast<double>(lot);
      for (const auto& [from, weight] : {std::pair{whole, 1 - part}, {whole + batch(), part}}) {
        if (weight == 0) continue;
        MassRun spread = with_uniform(sum_past(store, from), last - unit + 1);
        spend(100 + 4 * static_cast<double>(spread.masses.size()), kWaits);
        spread.first += lot - last;
        add_scaled(end, spread, share * weight);
      }
      unit = last + 1;
    }
    kept_ += static_cast<double>(end.masses.size());
    return ends_[store][{level, step}] = std::move(end);
  }

  void forget() {
    for (auto& sums : sums_) sums.clear();
    for (auto& ends : ends_) ends.clear();
    kept_ = 0;
  }

  std::vector<QuadratureNode> panel_;  // from 0 to 1
  std::vector<ExcessOrders> in_lead_time_;
  std::vector<Moment> before_;
  std::vector<Moment> after_;
  double after_end_ = 0;
  double held_ = 0;  // entries in the moments
  std::vector<std::map<Quantity, MassRun>> sums_;
  std::vector<std::map<std::pair<Quantity, Quantity>, MassRun>> ends_;
  double kept_ = 0;  // entries in those two
};

}  // namespace

std::unique_ptr<WarehouseModel> batch_orders_model(const WarehouseSystem& system,
                                                   const std::vector<Quantity>& lots) {
  return std::make_unique<BatchOrders>(system, lots);
}

}  // namespace stockproof::detail
