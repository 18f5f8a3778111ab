#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "echelon/warehouse_costs.hpp"

namespace stockproof::detail {

struct WarehousePlan {
  Window warehouse;
  std::vector<Quantity> lots;  ///< the stores' order quantities
  std::vector<Quantity> tops;
  double cost = HUGE_VAL;
  double price = 0;  ///< of the system's shortage
};

/// What a search that ran to its end could not rule out.
struct Loopholes {
  std::optional<Quantity> below_top;  ///< the warehouse's top levels under this
  bool larger_orders = false;         ///< of the warehouse
  bool near_ties = false;             ///< among the stores' levels
};

/// The search over the warehouse's policies, for given order quantities at the stores. Both steps
/// improve `best` as they go, so it holds their work if the budget ends them.
class WarehouseSearch {
 public:
  WarehouseSearch(const WarehouseSystem& system, const std::vector<Quantity>& lots,
                  std::optional<double> min_fill_rate, WarehousePlan& best);

  /// Goes downhill from the warehouse's policy in `best`, or else from a rule of thumb. Returns the
  /// cost that it ends at.
  double descend_from_best();

  /// Branch and bound over every policy that the warehouse may have.
  void exhaust(Loopholes& loopholes);

 private:
  struct Branch {
    PositionRange range;
    Quantity least_top = 0;
    double bound = 0;
  };

  double try_policy(Window policy, double cutoff);
  [[nodiscard]] Window first_guess() const;
  [[nodiscard]] std::optional<Window> policy_for(const Positions& positions) const;
  std::optional<Quantity> least_top_for(const PositionRange& range);
  void add_root(Quantity step, Quantity fewest, Quantity most, Loopholes& loopholes);
  void add_branch(Branch branch);
  void split(const Branch& branch);

  const WarehouseSystem& system_;
  WindowLimits limits_;
  bool has_fill_targets_;
  WarehouseCosts costs_;
  WarehousePlan& best_;
  bool near_ties_ = false;
  std::vector<Branch> open_;  // a heap, with the least bound on top
};

/// The cheapest policies that meet the targets, with no delay at the warehouse. The scenario's
/// policies hold whatever is not to be searched.
Search search_warehouse(const Scenario& open, std::optional<double> min_fill_rate);

/// Runs a step that improves on an answer already in hand. It is false if a limit on work or memory
/// ended the step.
bool completes(double usual_work, const std::function<void()>& step);

/// What the scenario lacks for `solve_warehouse` and `search_warehouse`, beside their features.
Unmet unmet_warehouse(const Scenario& scenario);

}  // namespace stockproof::detail
