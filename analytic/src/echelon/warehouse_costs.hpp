#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "echelon/warehouse_model.hpp"
#include "stockproof/detail/level_menus.hpp"
#include "stockproof/detail/tree.hpp"

namespace stockproof::detail {

/// The largest share that may fall short of a service target, less a margin for rounding. It is
/// infinite if there is no target.
double most_short(std::optional<double> target);

/// The warehouse's policies whose positions have one step, and lie between those of two corners.
struct PositionRange {
  Positions worst;  ///< the least reorder point and order quantity
  Positions best;
};

/// The cost of a warehouse's policies when the stores answer them as well as they can, and lower
/// bounds on it. The stores' order quantities are given. A cost is infinite if a target is missed.
class WarehouseCosts {
 public:
  WarehouseCosts(const WarehouseSystem& system, const std::vector<Quantity>& lots,
                 std::optional<double> min_fill_rate);

  [[nodiscard]] const WarehouseModel& model() const { return *model_; }

  /// For each store, the top levels that meet its own targets. A shortage is a share of all demand.
  std::vector<LevelMenu> menus(const Positions& positions);
  /// The stores' best top levels, with the cost of the whole system, if that is below the cutoff.
  LevelPicks best_levels(const Positions& positions, double cutoff);
  /// The cost if the stores could mix levels, which has none of the jumps of whole ones.
  double smoothed(const Positions& positions);

  /// A bound that needs no tables of the stores' waits.
  [[nodiscard]] double rough_bound(const PositionRange& range) const;
  double bound(const PositionRange& range);
  /// For every order quantity of the warehouse from `width` up, of those that cost under `cutoff`.
  [[nodiscard]] double bound_from_width(Quantity width, double cutoff) const;
  /// For the range's order quantities, and every top level from `top` down, which is below 0.
  double bound_below(Quantity top, const PositionRange& range);

 private:
  [[nodiscard]] double warehouse_bound(const PositionRange& range) const;
  [[nodiscard]] double spread_bound(double width, double share_in_stock) const;
  LevelMenu menu_of(std::size_t store, const StoreOutcomes* worst, const StoreOutcomes& best,
                    Quantity least_top, double most_empty) const;
  Quantity least_top_for_cycles(std::size_t store, const Positions& positions);

  const WarehouseSystem& system_;
  std::unique_ptr<WarehouseModel> model_;
  double most_short_;
  double ordering_cost_ = 0;  // of all the stores
  double ample_bound_ = 0;
};

/// What all the copies of a store pay for their orders and units.
double ordering_cost(const Store& store, Quantity lot);

/// The least that a store's stock and shortages cost if its net stock is a level, which has no
/// value with a chance above 1 / `spread`, less an independent `demand`. Its own fill rate is met.
LevelMenu spread_menu(const WarehouseSystem& system, const Store& store,
                      const CountDistribution& demand, Quantity spread, bool may_be_instant);

/// A bound on the stores' stock and shortages, for these lots or larger and any warehouse.
double ample_bound(const WarehouseSystem& system, const std::vector<Quantity>& lots,
                   double most_short);

/// How far a store's net stock is surely spread by its own lot.
Quantity spread_of_lot(const WarehouseSystem& system, Quantity lot);

}  // namespace stockproof::detail
