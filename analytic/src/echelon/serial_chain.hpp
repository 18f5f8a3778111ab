#pragma once

#include <functional>
#include <vector>

#include "numerics/poisson_counts.hpp"
#include "solver.hpp"

namespace stockproof::detail {

/// A chain of base-stock nodes. Levels and rates are in the order of the scenario's nodes.
class SerialChain {
 public:
  explicit SerialChain(const Scenario& scenario);

  [[nodiscard]] const std::vector<std::size_t>& top_down() const { return order_; }
  /// It is known if every lead time is above 0, and is then the fill rate.
  [[nodiscard]] bool has_cycle_service() const { return has_cycle_service_; }
  /// The standard deviation of the demand in all the lead times.
  [[nodiscard]] double spread() const { return spread_; }

  /// Is given a node, what each level would mean for it, and the highest level that can be short.
  using ChooseLevel = std::function<Quantity(
      std::size_t node, const std::function<Rates(Quantity)>&, Quantity highest)>;
  /// Each node's level is chosen after those above it.
  [[nodiscard]] std::vector<Rates> rates(const ChooseLevel& choose) const;

  /// The optimum if this is the only cost of running short, and is paid at the last node.
  [[nodiscard]] std::vector<Quantity> clark_scarf(double backorder_cost) const;

 private:
  const std::vector<Node>& nodes_;
  std::vector<std::size_t> order_;
  double rate_;
  std::vector<MassRun> demands_;
  bool has_cycle_service_ = true;
  double spread_ = 0;
};

}  // namespace stockproof::detail
