#pragma once

#include <optional>
#include <string>
#include <vector>

#include "stockproof/scenario.hpp"

namespace stockproof {

/// What is charged to one order, on average. docs/methods/perishables.md has the rule.
struct OrderOutcome {
  Quantity quantity = 0;
  double cost = 0;
  double holding = 0;     ///< periods for which its units are held
  double shortage = 0;    ///< units short in the period that it arrives
  double backorders = 0;  ///< at the end of that period
  double waste = 0;       ///< its units that expire
};

/// The best order to place now, and the outcome of every other quantity.
struct NextOrder {
  OrderOutcome best;
  std::vector<OrderOutcome> outcomes;  ///< each permitted order, from 0 to well past the best
  std::optional<Quantity>
      policy_quantity;  ///< what the scenario's policy orders, if it is complete
  std::vector<std::string> notes;
};

/// The order to place now, given the initial stock. Throws NoAnswer if the model does not apply.
NextOrder next_order(const Scenario& scenario);

}  // namespace stockproof
