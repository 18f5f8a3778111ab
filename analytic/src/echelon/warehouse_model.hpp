#pragma once

// One warehouse and its Poisson stores. The warehouse's position is uniform and is independent of
// the stores' positions and demands. Given its policy and the stores' order quantities, each store
// is therefore a single node, whose net stock is its top level less a random shortfall.

#include <memory>
#include <optional>
#include <vector>

#include "echelon/mass_runs.hpp"
#include "solver.hpp"
#include "window/window.hpp"

namespace stockproof::detail {

struct Store {
  const Node* node;
  std::size_t index;  ///< in the scenario
  double copies;      ///< for each warehouse
  double rate;
  double transit_time;
};

/// The scenario must outlive it.
struct WarehouseSystem {
  explicit WarehouseSystem(const Scenario& scenario);

  std::size_t index = 0;
  const Node* warehouse = nullptr;
  double lead_time = 0;
  double rate = 0;  ///< of all the stores' demands
  std::vector<Store> stores;
};

/// The warehouse's equally likely positions: low + step, low + 2 step, and so on.
struct Positions {
  Quantity low = 0;
  Quantity step = 1;
  Quantity count = 1;

  [[nodiscard]] Quantity width() const { return step * count; }
  [[nodiscard]] Quantity top() const { return low + width(); }
};

/// Those to one copy of a store. Units that arrive together are one delivery.
struct Deliveries {
  double rate;
  CountDistribution shortfall;  ///< as each finds it
};

class WarehouseModel {
 public:
  /// `lots` are the stores' order quantities. The system must outlive the model.
  static std::unique_ptr<WarehouseModel> make(const WarehouseSystem& system,
                                              const std::vector<Quantity>& lots);
  virtual ~WarehouseModel() = default;

  [[nodiscard]] const WarehouseSystem& system() const { return system_; }
  [[nodiscard]] const std::vector<Quantity>& lots() const { return lots_; }
  /// The greatest common divisor of the lots.
  [[nodiscard]] Quantity batch() const { return batch_; }
  [[nodiscard]] Quantity largest_lot() const { return largest_lot_; }
  /// From this reorder point up, no order waits.
  [[nodiscard]] Quantity ample_reorder_point() const { return demand_.last() + largest_lot_; }

  /// Those that the warehouse keeps to under this policy, from its initial stock.
  [[nodiscard]] Positions positions_of(Window policy) const;
  [[nodiscard]] Rates warehouse_rates(const Positions& positions) const;
  /// It is known only where the stores order single units.
  [[nodiscard]] std::optional<double> warehouse_cycle_service(const Positions& positions) const;

  virtual CountDistribution shortfall(std::size_t store, const Positions& positions) = 0;
  /// For each unit of the store's order in turn, the chance that it has to wait.
  [[nodiscard]] virtual std::vector<double> chances_of_waiting(
      std::size_t store, const Positions& positions) const = 0;
  /// They are known only where the stores order single units.
  virtual std::optional<Deliveries> deliveries(std::size_t store, const Positions& positions) = 0;

 protected:
  /// `demand` is what the stores order in the warehouse's lead time.
  WarehouseModel(const WarehouseSystem& system, std::vector<Quantity> lots, const MassRun& demand);

  [[nodiscard]] const CountDistribution& demand() const { return demand_; }

 private:
  const WarehouseSystem& system_;
  std::vector<Quantity> lots_;
  Quantity batch_;
  Quantity largest_lot_;
  CountDistribution demand_;
};

std::unique_ptr<WarehouseModel> unit_orders_model(const WarehouseSystem& system);
std::unique_ptr<WarehouseModel> batch_orders_model(const WarehouseSystem& system,
                                                   const std::vector<Quantity>& lots);

/// What each top level, r + Q or S, would mean for one copy of a store.
class StoreOutcomes {
 public:
  StoreOutcomes(WarehouseModel& model, std::size_t store, const Positions& positions);

  [[nodiscard]] const CountDistribution& shortfall() const { return shortfall_; }
  /// Its `empty` is the share of demands that are short.
  [[nodiscard]] LevelOutcome at(Quantity top) const;

 private:
  CountDistribution shortfall_;
  std::vector<double> waiting_;  // only where there is no time in transit
};

Quantity common_divisor(const std::vector<Quantity>& lots);

/// The scenario's own policies, which must be complete and have no delay.
Solution solve_warehouse(const Scenario& scenario);

}  // namespace stockproof::detail
