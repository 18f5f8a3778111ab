#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "assumptions.hpp"
#include "stockproof/analyze.hpp"
#include "stockproof/optimize.hpp"

namespace stockproof::detail {

/// The long-run physical rates and averages of one copy of a node.
struct Rates {
  double demand = 0;
  double on_hand = 0;
  double backorders = 0;
  double shortage = 0;
  double orders = 0;
  double units_ordered = 0;
  double waste = 0;
  double reviews = 0;
  double supplier_wait = 0;
  double deliveries = 0;        ///< 0 if the solver gives no cycle service
  double short_deliveries = 0;  ///< those that find a backlog, or a sale lost since the last

  void add(const Rates& other, double weight);
};

Metrics<double> price(const Rates& rates, const Costs& costs);
double cost_of(const Rates& rates, const Costs& costs);

struct Solution {
  std::vector<Rates> nodes;
  std::vector<Detail> details;
  std::optional<StockDistribution> distribution;
  std::vector<std::string> notes;
  bool exact = true;
  std::vector<Rates> by_period;  ///< of a single node, for each period of its timetable
  double left_at_end = 0;        ///< on hand at the end of a planning horizon
};

struct Search {
  std::vector<Policy> policies;
  Optimality optimality = Optimality::kProven;
  std::string table_heading;
  std::vector<Alternative> table;
  std::vector<Detail> details;
  std::vector<std::string> notes;

  void mark_local() {
    optimality = Optimality::kLocal;
    notes.emplace_back("No nearby parameters are cheaper, but not all others were ruled out.");
  }
};

struct Solver {
  std::string_view name;
  Assumptions assumptions;
  Solution (*evaluate)(const Scenario&, bool with_distribution);
  /// Chooses the parameters that the scenario's policies leave out. `method` is empty or is one of
  /// `methods`.
  Search (*search)(const Scenario&, std::string_view method);
  std::vector<std::string_view> methods;
  /// Its methods never search them, and allow --fix.
  bool holds_order_quantities = false;
  /// A network's search with no method, which meets the nodes' targets and the system's.
  Search (*search_network)(const Scenario&, std::optional<double> min_fill_rate) = nullptr;
};

/// In order of preference.
const std::vector<Solver>& solvers();

/// The name of a feature of the scenario that no solver supports.
std::optional<std::string_view> feature_beyond_solvers(const Scenario& scenario);

/// The solver named, or the first that applies. Throws InputError or NoAnswer.
const Solver& choose_solver(const Scenario& scenario, const std::string& name);

/// Prices each period of a single node at its own costs, and adds the metrics by period.
void price_by_period(const Node& node, const Solution& solution, Analysis& analysis);

Analysis analyze_with(const Solver& solver, const Scenario& scenario, bool with_distribution);

/// Whether it is a single node that loses its sales and never orders. Whatever its other features,
/// `no_stock_solver`, which is not in the list, then gives its costs.
bool stocks_nothing(const Scenario& scenario);
Solver no_stock_solver();

Solver poisson_solver();
Solver compound_poisson_solver();
Solver production_solver();
Solver mmpp_solver();
Solver renewal_solver();
Solver decay_solver();
Solver periodic_backorder_solver();
Solver periodic_chain_solver();
Solver hidden_state_solver();
Solver markov_solver();
Solver serial_solver();
Solver echelon_solver();
Solver renewal_echelon_solver();
Solver warehouse_solver();
Solver one_for_one_solver();
Solver seasonal_solver();
Solver seasonal_chain_solver();
Solver seasonal_poisson_solver();

}  // namespace stockproof::detail
