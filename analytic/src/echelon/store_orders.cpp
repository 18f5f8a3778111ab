// When one store orders, the others' positions are independent and uniform. So the units ordered in
// a time are a sum of independent counts, one for each store. They are counted in the lots' common
// batch.

#include "echelon/store_orders.hpp"

#include <algorithm>
#include <span>

#include "numerics/work.hpp"

namespace stockproof::detail {
namespace {

constexpr std::string_view kAddingOrders = "adding up the stores' orders";

// A store's orders are mostly zeros, between the multiples of its lot, and those are skipped.
MassRun plus_orders(const MassRun& others, const MassRun& orders) {
  const auto terms =
      static_cast<double>(std::ssize(orders.masses) - std::ranges::count(orders.masses, 0.0));
  spend(100 + (3 + terms / 2) * static_cast<double>(others.masses.size() + orders.masses.size()),
        kAddingOrders);
  MassRun sum{others.first + orders.first,
              std::vector<double>(others.masses.size() + orders.masses.size() - 1)};
  for (std::size_t i = 0; i < orders.masses.size(); ++i) {
    const double mass = orders.masses[i];
    if (mass == 0) continue;
    for (std::size_t j = 0; j < others.masses.size(); ++j)
      sum.masses[i + j] += mass * others.masses[j];
  }
  trim_ends(sum);
  return sum;
}

// `demands` count from the store's last order.
MassRun batches_for(const MassRun& demands, Quantity lot, Quantity batch) {
  const Quantity size = lot / batch;
  MassRun batches{demands.first / lot * size};
  batches.masses.resize((demands.end() - 1) / lot * size - batches.first + 1);
  for (Quantity k = demands.first; k < demands.end(); ++k)
    batches.masses[k / lot * size - batches.first] += demands.at(k);
  return batches;
}

struct StoreCounts {
  MassRun own;     // from one of its orders
  MassRun twins;   // of its other copies
  MassRun copies;  // of all of them
};

std::vector<StoreCounts> counts_in(const WarehouseSystem& system, const std::vector<Quantity>& lots,
                                   double time) {
  const Quantity batch = common_divisor(lots);
  std::vector<StoreCounts> all;
  all.reserve(lots.size());
  for (std::size_t i = 0; i < lots.size(); ++i) {
    const MassRun demands = poisson_masses(system.stores[i].rate * time, kSmallestMass);
    const auto size = static_cast<double>(std::ssize(demands.masses) + lots[i]);
    require_room(size, kAddingOrders);
    spend(400 + 30 * size, kAddingOrders);
    const MassRun one = batches_for(with_uniform(demands, lots[i]), lots[i], batch);
    MassRun twins{0, {1.0}};
    MassRun power = one;
    for (Quantity bits = system.stores[i].node->count - 1; bits > 0; bits /= 2) {
      if (bits % 2 == 1) twins = plus_orders(twins, power);
      if (bits > 1) power = plus_orders(power, power);
    }
    all.push_back({batches_for(demands, lots[i], batch), twins, plus_orders(twins, one)});
  }
  return all;
}

// Halving gives each store the sum of all the others in n log n additions.
void leave_each_out(std::span<const StoreCounts> stores, const MassRun& outside,
                    std::vector<MassRun>& sums) {
  if (stores.size() == 1) {
    sums.push_back(plus_orders(outside, stores.front().twins));
    return;
  }
  const auto left = stores.first(stores.size() / 2);
  const auto right = stores.subspan(stores.size() / 2);
  for (const auto& [inside, rest] : {std::pair{left, right}, {right, left}}) {
    MassRun sum = outside;
    for (const StoreCounts& store : rest) sum = plus_orders(sum, store.copies);
    leave_each_out(inside, sum, sums);
  }
}

}  // namespace

ExcessOrders::ExcessOrders(const MassRun& batches, Quantity batch)
    : batch_(batch), least_(batches.first * batch), over_(batches.masses.size()) {
  double beyond = 0;
  for (std::size_t i = over_.size() - 1; i > 0; --i) {
    beyond += batches.masses[i];
    over_[i - 1] = over_[i] + beyond * static_cast<double>(batch);
  }
}

double ExcessOrders::over(Quantity units) const {
  if (units <= least_) return over_.front() + static_cast<double>(least_ - units);
  const Quantity whole = (units - least_) / batch_;
  if (whole + 1 >= std::ssize(over_)) return 0;
  const double part = static_cast<double>((units - least_) % batch_) / static_cast<double>(batch_);
  return (1 - part) * over_[whole] + part * over_[whole + 1];
}

double ExcessOrders::under(Quantity units) const {
  if (units <= least_) return 0;
  return std::max(0.0, over(units) + static_cast<double>(units - least_) - over_.front());
}

MassRun units_ordered(const WarehouseSystem& system, const std::vector<Quantity>& lots,
                      double time) {
  MassRun batches{0, {1.0}};
  for (const StoreCounts& store : counts_in(system, lots, time))
    batches = plus_orders(batches, store.copies);
  const Quantity batch = common_divisor(lots);
  const Quantity size = (std::ssize(batches.masses) - 1) * batch + 1;
  require_room(static_cast<double>(size), kAddingOrders);
  MassRun units{batches.first * batch, std::vector<double>(size)};
  for (std::size_t i = 0; i < batches.masses.size(); ++i)
    units.masses[i * batch] = batches.masses[i];
  return units;
}

std::vector<ExcessOrders> orders_seen(const WarehouseSystem& system,
                                      const std::vector<Quantity>& lots, double time,
                                      bool with_own) {
  const std::vector<StoreCounts> stores = counts_in(system, lots, time);
  std::vector<MassRun> others;
  leave_each_out(stores, {0, {1.0}}, others);
  const Quantity batch = common_divisor(lots);
  std::vector<ExcessOrders> seen;
  seen.reserve(stores.size());
  for (std::size_t i = 0; i < stores.size(); ++i)
    seen.emplace_back(with_own ? plus_orders(others[i], stores[i].own) : others[i], batch);
  return seen;
}

}  // namespace stockproof::detail
