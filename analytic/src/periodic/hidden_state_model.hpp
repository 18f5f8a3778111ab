#pragma once

#include <utility>
#include <vector>

#include "numerics/count_distribution.hpp"
#include "solver.hpp"
#include "stockproof/detail/distribution_math.hpp"

namespace stockproof::detail {

/// Periodic review with backorders, where a hidden chain picks each period's demand. The position
/// after a review and the chain's state then settle the stock a lead time later.
/// docs/methods/periodic.md has the method.
class HiddenStateModel {
 public:
  /// Where a policy keeps the position just after a review.
  struct Positions {
    Matrix chances;  ///< by state, and by depth below the top of the window
    double order_chance = 0;
    std::vector<double> at_orders;  ///< the chance of each state at an order; empty under rQ
  };

  explicit HiddenStateModel(const Node& node);

  /// For a window this wide, under the node's type of policy. Throws NoAnswer.
  Positions positions(Quantity width);
  /// The least and the most reviews, over the first state, for demand to cross this many levels.
  std::pair<double, double> reviews_to_cross(Quantity width);

  [[nodiscard]] Rates rates(const Positions& positions, Quantity top) const;
  /// The rate of deliveries that find a backlog.
  [[nodiscard]] double short_deliveries(const Positions& positions, Quantity top) const;
  /// By state: the demand from a review to the end of a period that its order covers.
  [[nodiscard]] const std::vector<CountDistribution>& shortfall() const { return during_; }

 private:
  void tabulate_steps(Quantity width);
  void extend_visits(Quantity width);
  Positions in_batches(Quantity width);

  const Matrix& transitions_;
  std::size_t states_;
  Quantity period_;
  bool batches_;
  double demand_rate_ = 0;
  std::vector<double> shares_;
  std::vector<std::vector<Mass>> masses_;  // by state
  std::vector<CountDistribution> before_;
  std::vector<CountDistribution> during_;
  std::vector<CountDistribution> after_;
  // These are square, by the state at one review and at a later one.
  Matrix next_review_;
  std::vector<Matrix> steps_;         // by the demand between the two
  std::vector<Matrix> visits_;        // by depth, from an order until the next
  std::vector<Matrix> visits_above_;  // their running sum
  Quantity steps_below_ = 0;
};

}  // namespace stockproof::detail
