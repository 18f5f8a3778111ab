#pragma once

#include "search/network_levels.hpp"

namespace stockproof::detail {

/// The last step of a network's search under targets. A store's whole levels are a coarse way to
/// meet a target, and its supplier's level is a fine one.
class TargetEdge {
 public:
  /// The scenario, the moves and the levels must outlive it. Every run is on one sample, and a
  /// target must be met there by `margin` standard errors.
  TargetEdge(const Scenario& open, const NetworkMoves& moves, StoreLevels& levels,
             std::optional<double> min_fill_rate, double margin, StoreLevels::Sampler sample);

  /// The cheapest policies near these that were seen to meet the targets. Throws NoAnswer if none
  /// were by the time that `spent` is true.
  std::vector<Policy> settle(std::vector<Policy> policies, const std::function<bool()>& spent);

 private:
  [[nodiscard]] std::vector<Policy> with_suppliers_raised(std::vector<Policy> policies,
                                                          Quantity strides) const;
  bool is_high_enough(const std::vector<Policy>& policies);
  void find_edge(const std::vector<Policy>& policies);
  [[noreturn]] void refuse(const Assessment& last) const;

  const Scenario& open_;
  const NetworkMoves& moves_;
  StoreLevels& levels_;
  std::optional<double> min_fill_rate_;
  double margin_;
  StoreLevels::Sampler sample_;
  std::vector<Policy> best_;
  double best_cost_ = HUGE_VAL;
};

}  // namespace stockproof::detail
