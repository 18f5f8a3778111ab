#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "stockproof/demand.hpp"
#include "stockproof/distribution.hpp"
#include "stockproof/errors.hpp"
#include "stockproof/metrics.hpp"
#include "stockproof/policy.hpp"

namespace stockproof {

/// Each order arrives whole after its own independent lead time.
struct LeadTimeSupply {
  Distribution lead_time;
  std::optional<std::size_t>
      from;  ///< the supplier's place in the list of nodes; empty for ample stock
};

/// One machine that makes one unit at a time.
struct MachineSupply {
  Distribution production_time;
  Distribution setup_time;
};

/// Supply starts up, and is down and up by turns.
struct Outages {
  Distribution uptime;
  Distribution downtime;
};

/// Where a node gets its stock.
struct Supply {
  std::variant<LeadTimeSupply, MachineSupply> source;
  std::optional<Outages> outages;
};

/// What becomes of demand that stock cannot meet.
enum class Shortage { kBackorder, kLost };

/// Whether the oldest or the newest units are sold first.
enum class Issue { kFifo, kLifo };

/// The cost rates of a node, with the names of their scenario keys.
struct Costs {
  double holding = 0;
  double backorder = 0;
  double shortage = 0;
  double order = 0;
  double unit = 0;
  double waste = 0;
  double review = 0;
  double salvage = 0;  ///< refunded for each unit on hand at the end of a planning horizon
};

/// The stock and the outstanding orders at time 0.
struct Initial {
  std::optional<Quantity> on_hand;  ///< negative for a backlog
  std::vector<Quantity> pipeline;   ///< due at times 1, 2, ...
  /// With 1, 2, ... periods of life left. If given, `on_hand` is their sum.
  std::vector<Quantity> on_hand_by_life;
};

/// What `optimize` must reach at a node. They change nothing in what the system does.
struct ServiceTargets {
  std::optional<double> fill_rate;
  std::optional<double> cycle_service;
};

/// One stock point, or several identical copies of it.
struct Node {
  std::string id = "stock";
  std::int64_t count = 1;  ///< for each copy of its supplier
  Demand demand;
  Supply supply;
  Shortage shortage = Shortage::kBackorder;
  Policy policy;
  Costs costs;
  Initial initial;
  std::optional<Distribution> shelf_life;
  Issue issue = Issue::kFifo;
  /// One step of stock in the user's unit, the same at every node. Each quantity above counts such
  /// steps, and each cost is for one step. Metrics come back in the user's unit.
  double resolution = 1;
  ServiceTargets service;
  /// If any cost varies, all the rates of each period. `costs` then has their means over a cycle.
  Schedule<Costs> costs_by_period;
  std::optional<double> planning_horizon;  ///< the same at every node
};

/// Where a scenario's time 0 stands in the calendar.
struct StartDate {
  double day = 0;                 ///< counted from 1 January 1970
  std::string time_unit = "day";  ///< "hour", "day", "week", "month", "quarter" or "year"
};

/// How to simulate. Whatever is empty is chosen by the run.
struct RunSettings {
  std::uint64_t seed = 1;
  std::optional<double> horizon;
  std::optional<double> warmup;
  std::optional<double> stagger;
  std::optional<std::uint64_t> replications;
  std::optional<double> precision;
  std::optional<std::uint64_t> max_events;
  std::optional<bool> control_variates;
  bool shortcuts = true;  ///< false runs the general simulator even where a kernel applies
};

/// A value of the user's own, for `validate` to check.
struct Claim {
  Metric metric = Metric::kCost;
  double value = 0;
  double rounding = 0;  ///< half a unit in its last digit
  std::string node;     ///< empty for the whole system
};

/// An inventory system. docs/reference/scenario.md describes every field. They are checked when
/// read, and not again.
struct Scenario {
  std::string name;
  std::vector<Node> nodes;
  bool nodes_listed = false;  ///< the file has a "nodes" list, so paths begin with "nodes.ID"
  RunSettings run;
  std::vector<Claim> claims;
  std::vector<std::string> notes;  ///< roundings that matter, which every result repeats
  std::optional<StartDate> start;  ///< its schedules have been aligned with it already
};

/// Reads a scenario from the bytes of a file. Each override is "PATH=VALUE". Throws InputError.
Scenario parse_scenario(std::string_view bytes, std::span<const std::string> overrides = {});

/// The same from a file, or from standard input if the path is "-".
Scenario load_scenario(const std::filesystem::path& file,
                       std::span<const std::string> overrides = {});

namespace detail {

/// A file's bytes, or standard input's for "-". Throws InputError.
std::string read_bytes(const std::filesystem::path& file);

}  // namespace detail
}  // namespace stockproof
