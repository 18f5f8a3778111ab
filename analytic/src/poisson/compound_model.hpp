#pragma once

#include <vector>

#include "numerics/count_distribution.hpp"
#include "numerics/level_costs.hpp"
#include "solver.hpp"
#include "stockproof/detail/distribution_math.hpp"
#include "window/window.hpp"

namespace stockproof::detail {

/// Poisson demands of random sizes, a constant lead time and backorders. Demands for 0 units are
/// left out of the rate and the sizes.
class CompoundModel {
 public:
  explicit CompoundModel(const Node& node);

  [[nodiscard]] double rate() const { return rate_; }
  [[nodiscard]] const std::vector<Mass>& sizes() const { return sizes_.masses; }
  [[nodiscard]] double lead_time() const { return lead_time_; }

  /// Under (r,Q) the position moves in multiples of this, and never leaves its class.
  [[nodiscard]] Quantity stride(Quantity batch) const;
  [[nodiscard]] double batch_order_rate(Quantity batch) const;

  /// Refers to this model. It is right only if no order can arrive at its own instant, or nothing
  /// is charged per unit short.
  LevelCosts level_costs(const Costs& costs);

  /// The node's own policy, which must be complete.
  Solution solve(const Node& node, bool with_distribution);

 private:
  double short_per_demand(Quantity position);
  [[nodiscard]] double short_per_demand_if_instant(Quantity position, Window window,
                                                   bool batches) const;

  QuantityMasses sizes_;
  double rate_;
  double lead_time_;
  Quantity size_divisor_ = 0;
  LazyCount demand_;
};

}  // namespace stockproof::detail
