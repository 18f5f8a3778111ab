#pragma once

#include <vector>

#include "seasonal/decision_process.hpp"

namespace stockproof::detail {

/// An order for each state, in each period.
using OrderPlan = std::vector<Orders>;

/// Where a plan leads. Costs are totals over the cycle or the horizon.
struct PlanOutcome {
  std::vector<Values> chances;  ///< of the states, at each period's review
  double cut = 0;               ///< the chance of meeting a limit of the states
};

/// Backward induction over a horizon, and relative value iteration over a cycle.
class DynamicProgram {
 public:
  DynamicProgram(const Seasons& seasons, DecisionProcess& process)
      : seasons_(seasons), process_(process) {}

  struct Optimum {
    OrderPlan plan;
    Values end_values;       ///< from which the plan was chosen
    double lower_bound = 0;  ///< on the cost of any plan
    double upper_bound = 0;  ///< on that of this one
  };
  Optimum optimum();

  PlanOutcome outcome_of(const OrderPlan& plan);

  /// The plan's cost. Over a cycle, `end_values` become the plan's own relative values.
  double cost_of(const OrderPlan& plan, const PlanOutcome& outcome, Values& end_values);
  /// The same, when they are not wanted.
  double cost_of(const OrderPlan& plan, const PlanOutcome& outcome);

 private:
  Values values_under(const OrderPlan& plan, Values values);
  void solve_values(const OrderPlan& plan, Values& values, double reduction, int most_steps);

  const Seasons& seasons_;
  DecisionProcess& process_;
};

}  // namespace stockproof::detail
