#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "assumptions.hpp"
#include "markovian/heuristics.hpp"
#include "markovian/modulated_model.hpp"
#include "markovian/policy_iteration.hpp"
#include "numerics/level_costs.hpp"
#include "solver.hpp"
#include "stockproof/detail/resolution.hpp"
#include "textbook/safety_stock.hpp"
#include "window/packs.hpp"

namespace stockproof::detail {
namespace {

struct Heuristic {
  std::string_view name;
  StateWindows (*find)(const ModulatedModel&);
  bool dynamic;
  Optimality optimality;
};

constexpr std::array<Heuristic, 5> kHeuristics{{
    {"poisson", poisson_approximation, false, Optimality::kHeuristic},
    {"static-normal", static_normal, false, Optimality::kHeuristic},
    {"dynamic-normal", dynamic_normal, true, Optimality::kHeuristic},
    {"static-search", static_search, false, Optimality::kLocal},
    {"dynamic-search", dynamic_search, true, Optimality::kLocal},
}};

Assumptions mmpp_assumptions() {
  return {
      .required = {Feature::kMarkovDemand},
      .supported = kAnyCountUnitAndStart +
                   Features{Feature::kInstantSupply, Feature::kLevelsByState, Feature::kOrderSizes},
      .policies = {PolicyType::kBaseStock, PolicyType::kSS, PolicyType::kDynamicSS,
                   PolicyType::kRQ},
      .further = [](const Scenario& scenario) {
        const Policy& policy = scenario.nodes.front().policy;
        return unless(policy.type != PolicyType::kDynamicSS || !Packs(policy).bind(),
                      "no min_order or order_multiple under dynamic_sS");
      }};
}

Solution evaluate_mmpp(const Scenario& scenario, bool with_distribution) {
  const Node& node = scenario.nodes.front();
  const ModulatedModel model(node);
  StateWindows windows = windows_of(node.policy, model.chain().size());
  for (Window& window : windows) window = Packs(node.policy).widen(window);
  const Rates rates = model.rates(windows);
  std::vector<double> by_state;
  for (Eigen::Index state = 0; state < model.chain().size(); ++state) {
    by_state.push_back(model.demand_from(state).mean());
  }
  const Eigen::VectorXd& shares = model.chain().shares;
  Solution solution{{rates}, describe_demand(model.chain())};
  solution.details.insert(
      solution.details.end(),
      {{"state_probabilities", std::vector<double>(shares.begin(), shares.end())},
       {"lead_time_demand", rates.demand * model.lead_time()},
       {"lead_time_demand_by_state", by_state},
       {"mean_wait", rates.backorders / rates.demand},
       {"truncation_error", model.truncation_error()}});
  if (with_distribution) solution.distribution = model.stock_distribution(windows);
  return solution;
}

Search best_static(const ModulatedModel& model, const Policy& open) {
  WindowModel windows = model.static_model();
  return search_windows(windows, open, model.costs());
}

// Any policy with the held ends will do as a start; one near the optimum saves rounds.
StateWindows starting_windows(const ModulatedModel& model, const Policy& open) {
  const Costs& costs = model.costs();
  const auto& lows = open.reorder_point_by_state;
  const auto& highs = open.order_up_to_by_state;
  if (!highs) LevelCosts{.holding = costs.holding}.require_holding_cost();
  const double lot =
      costs.holding > 0 ? economic_quantity(model.chain().rate, costs.order, costs.holding) : 0;
  const Quantity width = floor_level(lot) + 1;
  StateWindows windows;
  for (Eigen::Index state = 0; state < model.chain().size(); ++state) {
    const Quantity low = lows    ? (*lows)[state]
                         : highs ? (*highs)[state] - width
                                 : floor_level(model.demand_from(state).mean());
    windows.push_back({low, highs ? (*highs)[state] : low + width});
  }
  return windows;
}

// A level below 0 is lifted as far towards 0 as costs nothing.
StateWindows without_idle_backlogs(const ModulatedModel& model, StateWindows windows,
                                   FreeLevels free_levels) {
  const double allowed = model.cost(windows) * (1 + 1e-11);
  const auto try_window = [&](Window& window, Window trial) {
    std::swap(window, trial);
    if (window.width() >= 1 && model.cost(windows) <= allowed) return true;
    window = trial;
    return false;
  };
  for (Window& window : windows) {
    const auto lift_to = [&](Quantity low) {
      return try_window(window,
                        {low, free_levels.highs ? std::max(window.high, low + 1) : window.high});
    };
    if (window.high < 0 && free_levels.highs) try_window(window, {window.low, 0});
    if (window.low >= 0 || !free_levels.lows || lift_to(0)) continue;
    for (Quantity too_high = 0; too_high - window.low > 1;) {
      const Quantity middle = window.low + (too_high - window.low) / 2;
      if (!lift_to(middle)) too_high = middle;
    }
  }
  return windows;
}

Search best_dynamic(const ModulatedModel& model, const Policy& open, double resolution) {
  const FreeLevels free_levels{!open.reorder_point_by_state, !open.order_up_to_by_state};
  if (!free_levels.lows && !free_levels.highs) return {{open}};
  const auto search_from = [&](const StateWindows& start) {
    const StateWindows windows = coordinate_search(model, start, free_levels);
    return Search{
        .policies = {dynamic_policy(without_idle_backlogs(model, windows, free_levels))},
        .optimality = Optimality::kLocal,
        .notes = {"No change of one parameter is cheaper, but no proof covers this case."}};
  };
  // With no lead time, an order spares the demand that set it off a charge that G includes.
  const bool bound_holds = model.lead_time() > 0 || model.costs().shortage == 0;
  if (!bound_holds && model.costs().backorder == 0 && free_levels.lows && free_levels.highs) {
    const Policy plain = best_static(model, {PolicyType::kSS}).policies.front();
    return search_from(windows_of(plain, model.chain().size()));
  }
  const IteratedPolicy found = iterate_policy(model, starting_windows(model, open), free_levels);
  if (!bound_holds || !found.lower_bound ||
      model.cost(found.windows) > *found.lower_bound * (1 + 1e-9))
    return search_from(found.windows);
  return {.policies = {dynamic_policy(without_idle_backlogs(model, found.windows, free_levels))},
          .notes = {fmt::format("Positions from {} to {} were searched, and no policy gains by "
                                "going beyond them.",
                                units_text(found.range.low + 1, resolution),
                                units_text(found.range.high, resolution))}};
}

Policy policy_of(const Heuristic& heuristic, const ModulatedModel& model, PolicyType wanted) {
  const StateWindows windows = heuristic.find(model);
  if (heuristic.dynamic) return dynamic_policy(windows);
  return policy_from(wanted == PolicyType::kRQ ? wanted : PolicyType::kSS, windows.front());
}

void tabulate_methods(const ModulatedModel& model, PolicyType wanted, Search& search) {
  search.table_heading = "method";
  search.table.clear();
  const auto add = [&](std::string_view label, const Policy& policy) {
    search.table.push_back(
        {std::string(label), policy, model.cost(windows_of(policy, model.chain().size()))});
  };
  for (const Heuristic& heuristic : kHeuristics)
    add(heuristic.name, policy_of(heuristic, model, wanted));
  add("static optimum", best_static(model, {PolicyType::kSS}).policies.front());
  const Search dynamic =
      wanted == PolicyType::kDynamicSS ? search : best_dynamic(model, {PolicyType::kDynamicSS}, 1);
  add(dynamic.optimality == Optimality::kProven ? "dynamic optimum" : "dynamic, best found",
      dynamic.policies.front());
}

Search search_mmpp(const Scenario& scenario, std::string_view method) {
  const Node& node = scenario.nodes.front();
  const Policy& open = node.policy;
  if (!method.empty() && Packs(open).bind())
    throw NoAnswer("the methods for Markovian demand need no min_order or order_multiple");
  const ModulatedModel model(node);
  if (const auto* heuristic = std::ranges::find(kHeuristics, method, &Heuristic::name);
      heuristic != kHeuristics.end()) {
    return {{policy_of(*heuristic, model, open.type)}, heuristic->optimality};
  }
  Search search = open.type == PolicyType::kDynamicSS
                      ? best_dynamic(model, open, resolution_of(scenario))
                      : best_static(model, open);
  if (method == "all") tabulate_methods(model, open.type, search);
  return search;
}

}  // namespace

Solver mmpp_solver() {
  Solver solver{"mmpp", mmpp_assumptions(), evaluate_mmpp, search_mmpp};
  for (const Heuristic& heuristic : kHeuristics) solver.methods.push_back(heuristic.name);
  solver.methods.emplace_back("all");
  return solver;
}

}  // namespace stockproof::detail
