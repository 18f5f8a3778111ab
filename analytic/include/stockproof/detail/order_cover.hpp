#pragma once

// What `plan` takes from the solvers: the cost of a level against a forecast, and the rules of
// stock and orders in periods.

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "stockproof/detail/demand_law.hpp"
#include "stockproof/scenario.hpp"

namespace stockproof::detail {

class PeriodSystem;

/// The means of one period, and how far chance could move them.
struct PeriodOutcome {
  double demand = 0;
  double shortage = 0;
  double cost = 0;  ///< of holding, backorders, shortage and waste
  double shortage_variance = 0;
  double cost_variance = 0;
};

/// The periods from an order's arrival until the next order can arrive. Net stock in each is a
/// level less the demand so far, which holds with backorders, with no lead time, or with a life
/// of 1.
class OrderCover {
 public:
  /// `totals` has the demand before the first period, and then up to the end of each.
  OrderCover(const Node& node, std::vector<TotalDemand> totals);

  [[nodiscard]] PeriodOutcome outcome(std::size_t period, Quantity level, const Costs& costs) const;
  /// Over all the periods, with the purchases that depend on the level.
  [[nodiscard]] double cost(double level, const Costs& costs) const;

  /// Packs leave the position anywhere from a level to `spread - 1` above it.
  [[nodiscard]] Quantity cheapest_level(Quantity spread, const Costs& costs) const;
  /// The least that meets the node's service targets.
  [[nodiscard]] Quantity level_for_targets(Quantity spread) const;

 private:
  [[nodiscard]] const DemandLaw& law(std::size_t index) const;
  [[nodiscard]] double shortage(std::size_t from, std::size_t to, double level) const;

  const Node& node_;
  std::vector<TotalDemand> totals_;
  mutable std::vector<std::optional<DemandLaw>> laws_;
};

/// Stock by remaining periods of life, oldest first, with a backlog as a negative first entry.
class AgedStock {
 public:
  explicit AgedStock(const Node& node);

  [[nodiscard]] Quantity net() const;
  void receive(Quantity units);
  /// Changes the net stock to match a count, by adding fresh units or taking the newest away.
  void correct(Quantity change);
  /// Serves a period's demand, and returns the units that then expire.
  Quantity serve(Quantity demand);

 private:
  std::shared_ptr<const Node> node_;
  std::shared_ptr<const PeriodSystem> system_;
  std::vector<Quantity> ages_;
  std::vector<Quantity> next_;
};

/// What a complete policy of base stock, (s,S) or (r,Q) orders at this position.
Quantity order_at(const Policy& policy, Quantity position);

}  // namespace stockproof::detail
