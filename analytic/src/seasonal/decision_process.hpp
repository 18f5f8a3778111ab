#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "seasonal/position_rule.hpp"
#include "seasonal/seasons.hpp"

namespace stockproof::detail {

/// A figure for each state.
using Values = std::vector<double>;
using Orders = std::vector<Quantity>;

/// The choice of an order in each state and period, among a finite set of states.
class DecisionProcess {
 public:
  virtual ~DecisionProcess() = default;

  /// Of each state.
  std::vector<Quantity> positions;
  std::size_t start = 0;
  Values final_values;    ///< at the end of a horizon
  double fixed_cost = 0;  ///< over the cycle or the horizon, which no order can change
  /// Why the best policy might lie outside the states. It is empty if none can.
  std::string limits;

  /// Prepares the next three functions for a period, from the values at its end.
  virtual void look_back(std::size_t period, const Values& later) = 0;
  /// The least cost from each state, and the smallest order that has it.
  virtual void choose(Values& values, Orders& orders) = 0;
  /// The cost from each state. An order that would leave the states is cut short.
  virtual Values follow(const Orders& orders) = 0;
  /// The weighted cost, over the states with a position, of placing an order in them.
  using CostByPosition = std::function<double(Quantity position, Quantity order)>;
  virtual CostByPosition weigh(const Values& weights) = 0;

  /// Moves the chances of the states on by a period. Returns the chance that was cut short, at a
  /// limit of the states that would have mattered.
  virtual double carry(std::size_t period, const Orders& orders, Values& chances) = 0;

  [[nodiscard]] virtual std::shared_ptr<const OrderTable> table_of(const Orders& orders) const = 0;
};

/// `depth` is the backlog that the states allow for, in multiples of a period's highest demand.
/// Each throws NoAnswer if there are too many.
using ProcessMaker = std::unique_ptr<DecisionProcess> (*)(const Seasons&, double depth);
std::unique_ptr<DecisionProcess> position_process(const Seasons& seasons, double depth);
std::unique_ptr<DecisionProcess> stock_process(const Seasons& seasons, double depth);

inline OrderRange order_range(const Seasons& seasons, std::size_t period) {
  return seasons.reviews(period) ? OrderRange(seasons.policy(period)) : OrderRange();
}

}  // namespace stockproof::detail
