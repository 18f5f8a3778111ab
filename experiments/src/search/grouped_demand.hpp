#pragma once

#include <optional>

#include "stockproof/simulate.hpp"

namespace stockproof::detail {

/// The same chain, with one in this many of its customers.
MarkovArrivals thinned(MarkovArrivals arrivals, double customers);

/// Demand that comes in groups of many customers, with the mean and the variance of the real
/// demand. The groups are small beside the safety stock and the lot, so costs change little, and
/// the work of a simulation no longer follows the number of customers.
class GroupedDemand {
 public:
  /// A small error in every cost hardly changes which policy is best.
  enum class Use { kRanking, kCosting };

  /// Empty where groups would be too small to help, or where each unit is an event anyway. The
  /// node's policy is a complete one that is close to the best.
  static std::optional<GroupedDemand> of(const Node& node, Use use);

  [[nodiscard]] double customers_in_group() const { return customers_; }
  [[nodiscard]] Scenario applied_to(Scenario scenario) const;
  /// Puts right the number of orders, where each customer of a group would set off its own.
  void correct(const Node& node, Simulation& simulation) const;

 private:
  GroupedDemand(Demand demand, double customers);
  [[nodiscard]] double orders_in_one(const Node& node) const;

  Demand demand_;
  double customers_;
};

}  // namespace stockproof::detail
