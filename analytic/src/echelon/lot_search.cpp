// The stores' order quantities shape the orders that the warehouse sees, so each set of them has
// tables of its own, and a search over the warehouse's policies of its own.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "echelon/warehouse_search.hpp"
#include "numerics/descent.hpp"
#include "numerics/level_costs.hpp"
#include "numerics/work.hpp"
#include "stockproof/detail/interruption.hpp"
#include "stockproof/detail/names.hpp"
#include "stockproof/detail/resolution.hpp"
#include "stockproof/detail/work_budget.hpp"

namespace stockproof::detail {
namespace {

constexpr double kWorkForFirstPlan = 4e9;
constexpr double kWorkForLots = 1.5e9;
constexpr double kWorkForProof = 4e9;

// Half is kept for costing the answer. Only a budget with no limit lifts the usual one.
double work_for_step(double usual) {
  const double left = work_left();
  return std::isinf(left) ? left : std::min(usual, left / 2);
}

class LotSearch {
 public:
  LotSearch(const WarehouseSystem& system, std::optional<double> min_fill_rate)
      : system_(system), min_fill_rate_(min_fill_rate) {
    for (std::size_t i = 0; i < system.stores.size(); ++i) {
      const std::optional<Quantity> held = limits_of(system.stores[i].node->policy).width;
      if (!held) free_.push_back(i);
      first_lots_.push_back(held ? *held : lot_with_ample_supply(system.stores[i]));
    }
  }

  [[nodiscard]] const WarehousePlan& best() const { return best_; }
  [[nodiscard]] bool has_free_lots() const { return !free_.empty(); }
  [[nodiscard]] bool can_be_exhausted() const { return free_.empty() || first_lots_.size() == 1; }

  void find_first_plan() {
    try {
      const WorkBudget budget(work_for_step(kWorkForFirstPlan));
      descend_with(first_lots_);
    } catch (const OverBudget&) {
      if (std::isinf(best_.cost)) throw;
    }
  }

  void improve_lots() {
    if (free_.size() > 2) {
      while (answer_together()) {
      }
    }
    std::vector<Point> directions;
    directions.reserve(free_.size());
    for (const std::size_t store : free_) directions.emplace_back(first_lots_.size())[store] = 1;
    descend(best_.lots, directions,
            [&](const Point& lots) { return allows(lots) ? descend_with(lots) : HUGE_VAL; });
  }

  // The likeliest order quantities come first, in case the work runs out.
  Loopholes exhaust() {
    Loopholes loopholes;
    const std::vector<Quantity> lots = best_.lots;
    WarehouseSearch(system_, lots, min_fill_rate_, best_).exhaust(loopholes);
    if (free_.empty()) return loopholes;
    const double units =
        (system_.warehouse->costs.unit + system_.stores[0].node->costs.unit) * system_.rate;
    bool may_grow = true;
    for (Quantity away = 1; may_grow || away < lots[0]; ++away) {
      may_grow =
          may_grow &&
          units + ample_bound(system_, {lots[0] + away}, most_short(min_fill_rate_)) < best_.cost;
      for (const Quantity lot : {lots[0] - away, may_grow ? lots[0] + away : 0}) {
        if (lot > 0) WarehouseSearch(system_, {lot}, min_fill_rate_, best_).exhaust(loopholes);
      }
    }
    return loopholes;
  }

 private:
  // With no backorder cost, ever larger orders may be ever cheaper.
  static Quantity largest_lot(Quantity usual) { return 8 * usual + 8; }

  [[nodiscard]] bool allows(const std::vector<Quantity>& lots) const {
    return std::ranges::all_of(free_, [&](std::size_t store) {
      return lots[store] > 0 && lots[store] <= largest_lot(first_lots_[store]);
    });
  }

  [[nodiscard]] Quantity lot_with_ample_supply(const Store& store) const {
    const Costs& costs = store.node->costs;
    const Quantity usual = floor_level(std::sqrt(2 * costs.order * store.rate / costs.holding)) + 1;
    const MassRun masses = poisson_masses(store.rate * store.transit_time, kSmallestMass);
    const CountDistribution demand(masses.first, masses.masses);
    const double allowed = store.copies * store.rate / system_.rate * most_short(min_fill_rate_);
    return descend({usual}, {{1}}, [&](const Point& lot) {
      if (lot[0] < 1 || lot[0] > largest_lot(usual)) return HUGE_VAL;
      const LevelMenu menu = spread_menu(system_, store, demand, lot[0], store.transit_time == 0);
      return ordering_cost(store, lot[0]) + cheapest_mixture({&menu, 1}, allowed).cost;
    })[0];
  }

  double descend_with(const std::vector<Quantity>& lots) {
    return WarehouseSearch(system_, lots, min_fill_rate_, best_).descend_from_best();
  }

  // One set of tables scores a change of lot at every store, and each keeps the one it likes best.
  bool answer_together() {
    const WarehousePlan before = best_;
    std::vector<Quantity> chosen = before.lots;
    std::vector<double> least(chosen.size(), HUGE_VAL);
    for (const Quantity steps : {0, 1, -1, 2}) {
      std::vector<Quantity> lots = before.lots;
      for (const std::size_t i : free_) {
        lots[i] = std::clamp<Quantity>(lots[i] + steps * (1 + lots[i] / 12), 1,
                                       largest_lot(first_lots_[i]));
      }
      WarehouseCosts costs(system_, lots, min_fill_rate_);
      const std::vector<LevelMenu> menus =
          costs.menus(costs.model().positions_of(before.warehouse));
      for (const std::size_t i : free_) {
        if (menus[i].empty()) continue;
        const LevelOption& option = cheapest_at(menus[i], before.price);
        const double cost = ordering_cost(system_.stores[i], lots[i]) + option.cost +
                            before.price * option.shortage;
        if (!improves(cost, least[i])) continue;
        least[i] = cost;
        chosen[i] = lots[i];
      }
    }
    return chosen != before.lots && descend_with(chosen) < before.cost * (1 - 1e-4);
  }

  const WarehouseSystem& system_;
  std::optional<double> min_fill_rate_;
  std::vector<std::size_t> free_;  // the stores whose lots are
  std::vector<Quantity> first_lots_;
  WarehousePlan best_;
};

void require_searchable(const WarehouseSystem& system) {
  const auto require_holding_cost = [](const Node& node) {
    if (limits_of(node.policy).high || node.costs.holding > 0) return;
    throw NoFiniteOptimum(fmt::format(
        "with no holding cost at {}, more stock there is never worse. Give costs.holding, or hold "
        "its policy with --fix",
        in_quotes(node.id)));
  };
  require_holding_cost(*system.warehouse);
  bool in_units = true;
  bool counts_cycles = system.warehouse->service.cycle_service.has_value();
  for (const Store& store : system.stores) {
    require_holding_cost(*store.node);
    in_units = in_units && limits_of(store.node->policy).width == 1;
    counts_cycles = counts_cycles || store.node->service.cycle_service;
  }
  if (counts_cycles && !in_units)
    throw NoAnswer("the solver knows cycle service only where the stores order single units");
}

// Ever larger orders, placed ever later, cost in the end only the units and their shortage.
void require_reason_to_order(const WarehouseSystem& system, const WarehousePlan& plan) {
  const auto may_put_off = [](const Node& node) {
    const WindowLimits limits = limits_of(node.policy);
    return !limits.low && !limits.width && node.costs.order > 0;
  };
  const Node& warehouse = *system.warehouse;
  if (warehouse.costs.backorder > 0 || has_targets(warehouse)) return;
  bool puts_off = may_put_off(warehouse);
  double limit = (warehouse.costs.unit + warehouse.costs.shortage) * system.rate;
  if (!puts_off)
    limit += warehouse.costs.order * system.rate / static_cast<double>(plan.warehouse.width());
  for (std::size_t i = 0; i < system.stores.size(); ++i) {
    const Store& store = system.stores[i];
    const Costs& costs = store.node->costs;
    if (costs.backorder > 0 || has_targets(*store.node)) return;
    puts_off = puts_off || may_put_off(*store.node);
    limit += store.copies * store.rate * costs.shortage +
             (may_put_off(*store.node) ? store.copies * store.rate * costs.unit
                                       : ordering_cost(store, plan.lots[i]));
  }
  if (!puts_off || !improves(limit, plan.cost)) return;
  throw NoFiniteOptimum(
      "with no backorder cost per unit of time, it is cheapest to put off ordering for ever. Give "
      "costs.backorder or a service target");
}

std::vector<std::string> notes_on(const Loopholes& loopholes, const Node& warehouse) {
  std::vector<std::string> notes;
  if (loopholes.below_top) {
    notes.push_back(fmt::format(
        "No policy is cheaper in which {} has a top level of {} or more. Lower ones, which hold no "
        "stock there and only keep orders waiting, were not ruled out.",
        in_quotes(warehouse.id), units_text(*loopholes.below_top, warehouse.resolution)));
  }
  if (loopholes.larger_orders)
    notes.push_back(
        fmt::format("Far larger orders at {} were not ruled out.", in_quotes(warehouse.id)));
  if (loopholes.near_ties)
    notes.emplace_back("The stores' levels had too many near ties to compare them all.");
  return notes;
}

}  // namespace

bool completes(double usual_work, const std::function<void()>& step) {
  const WorkBudget budget(work_for_step(usual_work));
  try {
    step();
    return true;
  } catch (const NoAnswer&) {
    check_stop();
    return false;
  }
}

Search search_warehouse(const Scenario& open, std::optional<double> min_fill_rate) {
  const WarehouseSystem system(open);
  require_searchable(system);
  LotSearch search(system, min_fill_rate);
  search.find_first_plan();
  if (std::isinf(search.best().cost))
    throw NoAnswer("the solver found no policy that meets the targets with the parameters held");
  Search result;
  const bool settled =
      !search.has_free_lots() || completes(kWorkForLots, [&] { search.improve_lots(); });
  if (!min_fill_rate) require_reason_to_order(system, search.best());
  if (!search.can_be_exhausted()) {
    result.notes.emplace_back(
        settled ? "No store gains by a small change in its order quantity, but not every set of "
                  "order quantities was tried."
                : "The work limit ended the search over the stores' order quantities; --exact "
                  "lifts it.");
  } else if (!completes(kWorkForProof,
                        [&] { result.notes = notes_on(search.exhaust(), *system.warehouse); })) {
    result.notes.emplace_back(
        "The work limit came before bounds had ruled out every other policy; --exact lifts it.");
  }
  if (!result.notes.empty()) result.optimality = Optimality::kLocal;

  const WarehousePlan& plan = search.best();
  result.policies.resize(open.nodes.size());
  result.policies[system.index] = policy_from(system.warehouse->policy.type, plan.warehouse);
  if (system.warehouse->policy.type == PolicyType::kQRT) result.policies[system.index].delay = 0;
  for (std::size_t i = 0; i < system.stores.size(); ++i) {
    const Store& store = system.stores[i];
    result.policies[store.index] =
        policy_from(store.node->policy.type, {plan.tops[i] - plan.lots[i], plan.tops[i]});
  }
  return result;
}

}  // namespace stockproof::detail
