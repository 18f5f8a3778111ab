#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "stockproof/detail/checks.hpp"

namespace stockproof::detail {

/// A node under examination.
struct NodeCheck {
  const Scenario& scenario;
  const Node& node;
  bool supplies_others = false;
  double firm_demand = 0;  ///< the units per time that will wait for it, from customers and nodes

  [[noreturn]] void refuse(std::string_view key, const std::string& problem) const {
    throw InputError(path_of(scenario, node, key), problem);
  }
};

/// The demand between periodic reviews, which orders that are capped or constant may not match.
struct ReviewFlow {
  /// Empty for continuous review, a machine, a replay or a planning horizon.
  static std::optional<ReviewFlow> of(const NodeCheck& check);

  /// The mean over the reviews of a cycle, for a policy that may vary by period.
  [[nodiscard]] double mean_order(Quantity (*order_of)(const Policy&)) const;
  /// Refuses the key if such orders let the backlog grow without bound.
  void require_enough(std::string_view key, double order) const;
  [[nodiscard]] bool piles_up(double order) const;

  const NodeCheck& check;
  double demand;
  double margin;  ///< the share by which orders must exceed the demand
};

void check_reviews(const NodeCheck& check);

}  // namespace stockproof::detail
