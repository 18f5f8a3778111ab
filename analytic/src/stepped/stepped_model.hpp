#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "numerics/count_distribution.hpp"
#include "numerics/level_costs.hpp"
#include "solver.hpp"
#include "stepped/position_law.hpp"
#include "stepped/steps.hpp"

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
    /// The demand in a lead time, covering the level.
    std::function<CountDistribution(Quantity level)> lead_demand;
    std::optional<CountDistribution> shortfall;       ///< D, if it is not just that demand
    std::optional<CountDistribution> with_next_step;  ///< that demand plus a step, if known
    bool instant = false;  ///< an order serves the demand that set it off
  };

  explicit SteppedModel(Parts parts);
  SteppedModel(const SteppedModel&) = delete;
  SteppedModel& operator=(const SteppedModel&) = delete;

  [[nodiscard]] double rate() const { return step_rate_; }
  [[nodiscard]] Steps& steps() { return steps_; }
  [[nodiscard]] bool instant() const { return instant_; }

  /// Refers to this model. If it is `instant`, nothing may be charged per unit short.
  LevelCosts level_costs(const Costs& costs);

  /// The node's own policy, which must be complete.
  Solution solve(const Node& node, bool with_distribution);

 private:
  const CountDistribution& shortfall(Quantity level);
  const CountDistribution& with_next_step(Quantity level);
  double short_per_step(Quantity position);
  double short_per_step_if_instant(Quantity low, const OrderingRule& rule, const PositionLaw& law);

  Steps steps_;
  double step_rate_;
  double review_rate_;
  bool instant_;
  LazyCount lead_demand_;
  std::optional<CountDistribution> shortfall_;
  std::optional<CountDistribution> with_next_step_;  // the demand in a lead time, and one step more
};

/// The node's model, from the masses of its quantities. While a WorkBudget is open, the last model
/// is kept, so a search that costs many policies for one system builds it only once.
std::shared_ptr<SteppedModel> stepped_model(const Node& node, const QuantityMasses& quantities,
                                            const std::function<SteppedModel::Parts()>& make_parts);

/// The best values of the parameters that the node's policy leaves out.
Search search_stepped(SteppedModel& model, const Node& node);

}  // namespace stockproof::detail
