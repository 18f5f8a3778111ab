#pragma once

// What is settled before a run, and shared by all its paths and threads.

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "demand/arrival_process.hpp"
#include "order_rule.hpp"
#include "order_sizes.hpp"
#include "random/sampler.hpp"
#include "random/streams.hpp"
#include "stock/shelf.hpp"
#include "stockproof/detail/batch_policy.hpp"
#include "stockproof/detail/features.hpp"
#include "stockproof/detail/timetable.hpp"
#include "world/calendar.hpp"

namespace stockproof::detail {

/// A batch policy decides for up to so many paths in one call.
constexpr std::size_t kPathsForPolicy = 1024;

/// The policy of one period. Its rule neither raises nor caps its orders.
struct PeriodPolicy {
  std::shared_ptr<const OrderRule> rule;  ///< null if the node's own follows the schedule
  OrderSizes sizes;
};

struct NodeModel {
  NodeModel(const Node& described, std::int64_t all_copies);

  const Node* node;
  Features features;
  std::int64_t copies;
  Index first_point = 0;  ///< its copies follow one another
  Timing timing;

  ArrivalFactory arrivals;  ///< empty if it has no customers
  Input size;
  Input lead_time;
  Input production_time;
  Input setup_time;
  Input uptime;
  Input downtime;
  ShelfFactory shelf;  ///< empty for stock that keeps

  std::unique_ptr<const OrderRule> rule;
  const BatchPolicy* batch_policy;  ///< if it decides in place of the rule
  FieldWidths field_widths;         ///< of what that sees
  std::optional<double> review_period;
  OrderSizes sizes;  ///< `rule` has raised its orders to them, but has not capped them
  Schedule<PeriodPolicy> policies;  ///< in place of those two, if the policy varies
  Quantity initial_stock;

  /// For the control variate of demand; 0 where that is not used.
  double expected_unit_rate = 0;
  bool has_supply_control = false;
};

/// One copy of a node.
struct Place {
  Index node;
  Index copy;
  std::optional<Index> supplier;
};

/// Which sample path to follow.
struct PathKey {
  std::uint64_t seed;
  std::uint64_t replication;

  [[nodiscard]] Streams streams(const NodeModel& model, Index copy) const {
    return {seed, replication, model.node->id, copy};
  }
};

struct NetworkModel {
  /// Throws InputError for a policy that lacks a parameter. The scenario must outlive it.
  explicit NetworkModel(const Scenario& scenario, bool by_period = false);

  std::vector<NodeModel> nodes;
  std::vector<Place> places;  ///< of the stock points, with the suppliers first
  Index supplier_count = 0;
  std::vector<Index> review_turns;  ///< as `Calendar` takes them

  std::optional<Timetable> timetable;
  /// A tally is kept for each period of the timetable if costs vary or the periods are measured.
  /// Otherwise there is just one.
  std::size_t tallies = 1;
  /// Those that have metrics by period: none, the system, or the system and then each node.
  std::size_t measured_by_period = 0;
};

}  // namespace stockproof::detail
