#pragma once

#include <vector>

#include "echelon/warehouse_model.hpp"

namespace stockproof::detail {

/// A random number M of units ordered, which is a multiple of a batch.
class ExcessOrders {
 public:
  ExcessOrders(const MassRun& batches, Quantity batch);

  /// E[(M - units)+]
  [[nodiscard]] double over(Quantity units) const;
  /// E[(units - M)+]
  [[nodiscard]] double under(Quantity units) const;
  [[nodiscard]] Quantity least() const { return least_; }
  [[nodiscard]] std::size_t size() const { return over_.size(); }

 private:
  Quantity batch_;
  Quantity least_;
  std::vector<double> over_;  // at each batch from the least
};

/// The units that all the stores order in a time.
MassRun units_ordered(const WarehouseSystem& system, const std::vector<Quantity>& lots,
                      double time);

/// For each store, the units ordered in a time before or after one of its own orders: by the other
/// stores, or by itself too.
std::vector<ExcessOrders> orders_seen(const WarehouseSystem& system,
                                      const std::vector<Quantity>& lots, double time,
                                      bool with_own);

}  // namespace stockproof::detail
