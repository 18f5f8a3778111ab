#pragma once

// A store, which is a node that supplies none, hardly affects any other. So one simulation of the
// whole network tries a level at every store, and a few give each store's costs by level.

#include <cmath>
#include <functional>
#include <map>
#include <optional>
#include <vector>

#include "search/network_moves.hpp"
#include "stockproof/detail/level_menus.hpp"
#include "stockproof/detail/tree.hpp"
#include "stockproof/simulate.hpp"

namespace stockproof::detail {

/// Policies with the stores' levels at their best for the rest, on one sample.
struct Assessment {
  std::vector<Policy> policies;
  double cost = HUGE_VAL;  ///< with a penalty for each target that is missed
  double price = 0;        ///< of the system's shortage
  std::vector<LevelMenu> menus;
  std::vector<double> misses;  ///< by how much each node falls short of its targets
  double system_miss = 0;

  [[nodiscard]] bool meets_targets() const;
};

/// How far a run falls short of a target, by `margin` standard errors more. It is below 0 if the
/// target is met or there is none.
double miss_of(std::optional<double> target, const Metrics<Estimate>& metrics, Metric metric,
               double margin);
/// The worse of a node's own two.
double miss_of(const ServiceTargets& targets, const Metrics<Estimate>& metrics, double margin);

class StoreLevels {
 public:
  /// Empty for policies that cannot be simulated.
  using Sampler = std::function<std::optional<Simulation>(const std::vector<Policy>&)>;

  struct Care {
    bool whole_levels = false;  ///< or else a store may meet a target between two levels
    double margin = 0;          ///< by which a target must be met, in standard errors
    int most_runs = 6;
    double unsettled = 0.15;  ///< the share of stores whose best level may be left in doubt
  };

  /// The scenario and the moves must outlive it.
  StoreLevels(const Scenario& open, const NetworkMoves& moves, std::optional<double> min_fill_rate);

  [[nodiscard]] const Tree& tree() const { return tree_; }
  Assessment assess(const std::vector<Policy>& policies, const Care& care, const Sampler& sample);

 private:
  /// Of all of a node's copies.
  struct Outcome {
    double cost = 0;
    double shortage = 0;  // as a share of the system's demand
    double miss = -1;     // below 0 if the node's targets are met
    double upstream = 0;  // the part of the cost that its suppliers pay
  };
  using Curve = std::map<Quantity, Outcome>;  // by the change in level

  [[nodiscard]] Outcome outcome_of(std::size_t node, const Simulation& run, double margin) const;
  [[nodiscard]] LevelMenu menu_of(const Curve& curve, bool whole_levels) const;
  std::vector<Quantity> choose(const std::vector<Curve>& curves, double most_shortage,
                               bool whole_levels, Assessment& assessment) const;
  std::optional<Quantity> next_level(std::size_t node, const Policy& policy, const Curve& curve,
                                     Quantity chosen);

  const Scenario& open_;
  const NetworkMoves& moves_;
  Tree tree_;
  std::optional<double> min_fill_rate_;
  double demand_ = 0;
  std::vector<double> upstream_unit_costs_;
  std::vector<Quantity> strides_;
  double penalty_ = 0;  // for missing a target by 1
};

}  // namespace stockproof::detail
