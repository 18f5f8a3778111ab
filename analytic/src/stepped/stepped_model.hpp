#pragma once

#include <functional>
#include <vector>

#include "numerics/count_distribution.hpp"
#include "numerics/level_costs.hpp"
#include "solver.hpp"
#include "stockproof/detail/distribution_math.hpp"
#include "window/window.hpp"

namespace stockproof::detail {

/// Backorders, and a position that falls by independent steps between the policy's looks: demands
/// of random sizes, or the demand in a review period. Net stock is the position less an independent
/// D.
class SteppedModel {
 public:
  struct Parts {
    QuantityMasses steps;  ///< given that they are not 0
    double step_rate = 0;
    double review_rate = 0;
    std::function<CountDistribution(Quantity level)> shortfall;  ///< D, covering the level
    /// The units short per unit of time at a position. Empty if steps come at random moments.
    std::function<double(Quantity level)> short_rate;
    bool instant = false;  ///< an order serves the demand that set it off
  };

  explicit SteppedModel(Parts parts);

  [[nodiscard]] double rate() const { return parts_.step_rate; }
  [[nodiscard]] const std::vector<Mass>& sizes() const { return parts_.steps.masses; }
  [[nodiscard]] bool instant() const { return parts_.instant; }

  /// Under (r,Q) the position moves in multiples of this, and never leaves its class.
  [[nodiscard]] Quantity stride(Quantity batch) const;
  [[nodiscard]] double batch_order_rate(Quantity batch) const;

  /// Refers to this model. If it is `instant`, nothing may be charged per unit short.
  LevelCosts level_costs(const Costs& costs);

  /// The node's own policy, which must be complete.
  Solution solve(const Node& node, bool with_distribution);

 private:
  double short_rate(Quantity position);
  [[nodiscard]] double short_per_demand_if_instant(Quantity position, Window window,
                                                   bool batches) const;

  Parts parts_;
  Quantity size_divisor_ = 0;
  LazyCount demand_;
};

/// The proven best values of the parameters that the node's policy leaves out.
Search search_stepped(SteppedModel& model, const Node& node);

}  // namespace stockproof::detail
