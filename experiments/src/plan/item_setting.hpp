#pragma once

#include <string>
#include <vector>

#include "plan/item_table.hpp"
#include "stockproof/scenario.hpp"

namespace stockproof::detail {

/// One item's scenario, with today as its time 0.
struct ItemSetting {
  /// Its policy is of a type that `plan` can set, and has no parameters.
  Scenario scenario;
  std::optional<Policy> current;  ///< the user's own policy, if it is complete
  Initial stock;                  ///< today's
  std::string key;                ///< the same for items that differ only in demand and stock
  std::vector<std::string> notes;

  [[nodiscard]] const Node& node() const { return scenario.nodes.front(); }
};

/// The scenario that all items start from. Adds a note on each change. Throws InputError.
ScenarioDocument common_document(const ScenarioDocument& given,
                                 const std::optional<StartDate>& today,
                                 std::vector<std::string>& notes);

/// A policy with no type is (s,S) if orders have a cost, and otherwise base stock.
ScenarioDocument with_policy_type(const ScenarioDocument& document);

/// `resolution` serves if the scenario has none. Throws InputError.
ItemSetting setting_of(const ScenarioDocument& common, const ItemRow* row, double resolution,
                       const std::optional<StartDate>& today);

/// With time 0 so many periods earlier.
void move_back(std::size_t periods, Node& node);

/// Replays these steps of demand.
Demand recorded_demand(const std::vector<Quantity>& quantities);

}  // namespace stockproof::detail
