#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "stockproof/analyze.hpp"

namespace stockproof {

/// How sure it is that no policy of the same type costs less.
enum class Optimality { kProven, kLocal, kHeuristic, kStatistical };

/// As in the JSON output: "proven".
std::string_view name(Optimality optimality);

/// A policy worth comparing with the one found, and its cost.
struct Alternative {
  std::string label;
  Policy policy;
  double cost = 0;
  double gap = 0;                    ///< its cost over the least in the table, less 1
  std::optional<double> half_width;  ///< of the cost's 95% interval, if it was simulated
};

/// The best policies that a solver found, and their metrics.
struct Optimum {
  std::vector<Policy> policies;  ///< one for each of the scenario's nodes
  Analysis analysis;             ///< of those policies
  Optimality optimality = Optimality::kProven;
  std::optional<double> current_cost;  ///< of the scenario's own policies, if they are complete
  std::string table_heading;           ///< what the labels of `table` are
  std::vector<Alternative> table;
};

/// What `optimize` holds fixed, and how it searches.
struct OptimizeOptions {
  std::vector<std::string> fixed;  ///< parameters held at the scenario's values
  std::string method;              ///< empty for the solver's best
  std::string solver;              ///< empty for the best that applies
};

/// The cheapest parameters for the scenario's type of policy. Throws InputError, or NoAnswer if no
/// solver applies or no finite optimum exists.
Optimum optimize(const Scenario& scenario, const OptimizeOptions& options = {});

namespace detail {

/// The solver named, or the first that applies. Policy parameters may be missing.
std::string solver_for(const Scenario& scenario, const std::string& name);

/// The policy that never orders, if the item loses its sales and the free parameters allow one.
std::optional<Optimum> without_stock(const Scenario& open);

/// Puts that policy in the place of the one found if it costs no more, and says so in a note.
void prefer_no_stock_if_cheaper(const Scenario& open, Optimum& optimum);

/// "Do not stock this item...", if that is what these policies come to.
std::optional<std::string> advice_not_to_stock(const Scenario& scenario,
                                               const std::vector<Policy>& policies);

/// Costs the scenario's own policies, if they are complete.
void add_current_cost(const Scenario& scenario, const std::string& solver, Optimum& optimum);

}  // namespace detail
}  // namespace stockproof
