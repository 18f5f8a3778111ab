#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "stockproof/optimize.hpp"
#include "stockproof/simulate.hpp"

namespace stockproof {

/// What `best_policy` may change, and the service target that it must meet.
struct SearchOptions {
  OptimizeOptions optimize;  ///< "simulation" as its method or solver forces a search by simulation
  std::optional<double> min_fill_rate;  ///< of the system's customers
  std::vector<std::string> free;        ///< settings to choose too; "max_order" is the only one
  bool exact = false;                   ///< asks for a solver's answer, however long it takes
};

/// The winner of a search by simulation. docs/methods/search-by-simulation.md has its method.
struct SimulatedOptimum {
  std::vector<Policy> policies;  ///< one for each of the scenario's nodes
  Simulation simulation;         ///< of those policies, on streams that the search did not use
  std::optional<Estimate> current_cost;  ///< of the scenario's own policies, if they are complete
  std::optional<Estimate> saving;        ///< over those, on common random numbers
  bool selected = false;                 ///< the selection step ended before the work limit did
  std::uint64_t policies_tried = 0;
  std::uint64_t events = 0;
  /// With 95% confidence, none of the last candidates is cheaper by more than this share.
  std::optional<double> gap_bound;
  bool approximate = false;   ///< `simulation` took customers in groups, or stock in lumps
  std::string table_heading;  ///< what the labels of `table` are
  std::vector<Alternative> table;
};

/// A solver's optimum, or else the winner of a search by simulation.
using BestPolicy = std::variant<Optimum, SimulatedOptimum>;

/// As `optimize` where a solver can answer quickly, and otherwise by simulation. It meets the
/// nodes' service targets. Throws InputError, or NoAnswer if no finite optimum exists or no policy
/// meets the targets.
BestPolicy best_policy(const Scenario& scenario, const SearchOptions& options = {},
                       const engine::Control& control = {});

/// The policies found, one for each of the scenario's nodes.
const std::vector<Policy>& policies_of(const BestPolicy& best);

/// The scenario under other policies, less the claims that were made for its own.
Scenario with_policies(Scenario scenario, const std::vector<Policy>& policies);

namespace detail {

/// Simulates policies near those of `best`, quickly at any volume and all on one sample.
using NearbyCosts = std::function<Metrics<Estimate>(const Scenario&)>;
NearbyCosts nearby_costs(const Scenario& best);

}  // namespace detail
}  // namespace stockproof
