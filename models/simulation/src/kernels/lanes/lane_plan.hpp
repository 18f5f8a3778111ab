#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "network_model.hpp"
#include "random/whole_sampler.hpp"

namespace stockproof::detail {

/// So many paths advance together, one in each lane of a vector.
constexpr std::size_t kLanes = 8;

/// The figures that a policy decides by.
template <class Amount, class Real>
struct LaneLevels {
  Amount reorder_point = 0;
  Amount amount = 0;  ///< the level to order up to, or the batch
  Amount max_order = 0;
  Real reciprocal = 0;  ///< of the batch
};

/// A node in periods, as the constants that its lanes work with.
struct LanePlan {
  enum class Rule { kUpTo, kBatches, kGiven };
  enum class Ageing { kNone, kFifo, kLifo };

  /// Whether its policy, and the length of its shelf life, are ones that lanes know.
  static bool can_hold(const NodeModel& model);
  explicit LanePlan(const NetworkModel& network_model);

  const NetworkModel* network;
  const NodeModel* model;

  Rule rule = Rule::kUpTo;
  LaneLevels<double, double> levels;  ///< if they vary, the largest size of each
  double highest_level = 0;           ///< of the position, before any order is raised
  /// For each period of the timetable. They are empty unless the policy or the tallies follow it.
  std::vector<LaneLevels<double, double>> wide_levels;
  std::vector<LaneLevels<std::int32_t, float>> narrow_levels;
  bool raises = false;  ///< whether the lanes must fit each order to the model's sizes
  std::int64_t review_period;

  /// Whether each order needs a due date of its own. Otherwise all have `lead_time`.
  bool scatters;
  std::int64_t lead_time;
  std::optional<WholeSampler> lead_times;
  std::size_t slots = 0;  ///< the coming periods that have a place for deliveries; a power of two
  bool is_instant;
  bool loses;

  Ageing ageing = Ageing::kNone;
  std::size_t life = 0;
  std::int64_t demand_ends;  ///< the period after the last of a history
};

}  // namespace stockproof::detail
