#include "echelon/warehouse_costs.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "numerics/work.hpp"

namespace stockproof::detail {
namespace {

constexpr std::string_view kListing = "listing the stores' levels";
constexpr double kNeverShort = 1e-13;

LevelOption option_at(const WarehouseSystem& system, const Store& store, Quantity top,
                      const LevelOutcome& outcome) {
  const Costs& costs = store.node->costs;
  const double empty = std::clamp(outcome.empty, 0.0, 1.0);
  return {top,
          store.copies * (costs.holding * outcome.on_hand + costs.backorder * outcome.backorders +
                          costs.shortage * store.rate * empty),
          store.copies * store.rate / system.rate * empty};
}

LevelMenu meeting_own_target(const WarehouseSystem& system, const Store& store,
                             const LevelMenu& menu) {
  return mixed_menu(
      menu, store.copies * store.rate / system.rate * most_short(store.node->service.fill_rate));
}

}  // namespace

double most_short(std::optional<double> target) {
  return target ? std::max(1 - *target - 1e-11, (1 - *target) / 2) : HUGE_VAL;
}

double ordering_cost(const Store& store, Quantity lot) {
  const Costs& costs = store.node->costs;
  return store.copies * store.rate * (costs.order / static_cast<double>(lot) + costs.unit);
}

// The cost of a level falls and then rises, whatever the price of a shortage, because the demands
// used here are log-concave. So the cheapest levels to spread over are next to each other.
LevelMenu spread_menu(const WarehouseSystem& system, const Store& store,
                      const CountDistribution& demand, Quantity spread, bool may_be_instant) {
  const auto at = [&](Quantity level) {
    LevelOutcome outcome = demand.at(level);
    if (may_be_instant) outcome.empty = demand.at(level + 1).empty;
    return outcome;
  };
  const auto levels = static_cast<double>(demand.last() - demand.first() + 2 * spread);
  require_room(levels, kListing);
  spend(40 * levels, kListing);
  const double weight = 1 / static_cast<double>(spread);
  LevelOutcome mean;
  Quantity top = demand.first() - 1;
  for (Quantity level = top - spread + 1; level <= top; ++level) mean.add(at(level), weight);
  LevelMenu menu;
  for (; top <= demand.last() + spread; ++top) {
    add_option(menu, option_at(system, store, top, mean));
    mean.add(at(top + 1), weight);
    mean.add(at(top + 1 - spread), -weight);
  }
  add_option(menu, option_at(system, store, top, {mean.on_hand, 0, 0}));
  return meeting_own_target(system, store, menu);
}

// Among identical stores, each position of the warehouse ships an order in two parts at most.
Quantity spread_of_lot(const WarehouseSystem& system, Quantity lot) {
  return system.stores.size() == 1 ? std::max<Quantity>(lot / 2, 1) : 1;
}

double ample_bound(const WarehouseSystem& system, const std::vector<Quantity>& lots,
                   double most_short) {
  std::vector<LevelMenu> menus;
  menus.reserve(lots.size());
  for (std::size_t i = 0; i < lots.size(); ++i) {
    const Store& store = system.stores[i];
    const MassRun demand = poisson_masses(store.rate * store.transit_time, kSmallestMass);
    menus.push_back(spread_menu(system, store, {demand.first, demand.masses},
                                spread_of_lot(system, lots[i]), store.transit_time == 0));
  }
  return cheapest_mixture(menus, most_short).cost;
}

WarehouseCosts::WarehouseCosts(const WarehouseSystem& system, const std::vector<Quantity>& lots,
                               std::optional<double> min_fill_rate)
    : system_(system),
      model_(WarehouseModel::make(system, lots)),
      most_short_(most_short(min_fill_rate)),
      ample_bound_(ample_bound(system, lots, most_short_)) {
  for (std::size_t i = 0; i < lots.size(); ++i)
    ordering_cost_ += ordering_cost(system.stores[i], lots[i]);
}

// More stock at the warehouse gives a store more on hand and less backlog, at every top level. So a
// range of policies costs at least the stock of its worst corner and the shortages of its best.
// A top level below 0 holds no more stock than 0 does, and is more short.
LevelMenu WarehouseCosts::menu_of(std::size_t store, const StoreOutcomes* worst,
                                  const StoreOutcomes& best, Quantity least_top,
                                  double most_empty) const {
  const Store& own = system_.stores[store];
  const Quantity lot = model_->lots()[store];
  LevelMenu menu;
  const auto add = [&](Quantity top) {
    LevelOutcome outcome = best.at(top);
    if (outcome.empty > most_empty || top < least_top) return true;
    if (worst != &best) outcome.on_hand = worst != nullptr ? worst->at(top).on_hand : 0;
    add_option(menu, option_at(system_, own, top, outcome));
    return outcome.empty > kNeverShort;
  };
  if (const std::optional<Quantity> low = limits_of(own.node->policy).low) {
    add(*low + lot);
    return menu;
  }
  menu.reserve(best.shortfall().masses().size() + 2);
  add(0);
  Quantity top = std::max({Quantity{1}, best.shortfall().first(), least_top});
  const Quantity first = top;
  while (add(top)) ++top;
  spend(200 + 20 * static_cast<double>(top - first), kListing);
  return menu;
}

Quantity WarehouseCosts::least_top_for_cycles(std::size_t store, const Positions& positions) {
  const std::optional<double> target = system_.stores[store].node->service.cycle_service;
  if (!target) return std::numeric_limits<Quantity>::min();
  const CountDistribution found = model_->deliveries(store, positions).value().shortfall;
  Quantity top = found.first();
  while (found.at(top + 1).empty > most_short(target)) ++top;
  return top;
}

std::vector<LevelMenu> WarehouseCosts::menus(const Positions& positions) {
  std::vector<LevelMenu> all;
  all.reserve(system_.stores.size());
  for (std::size_t i = 0; i < system_.stores.size(); ++i) {
    const StoreOutcomes outcomes(*model_, i, positions);
    all.push_back(menu_of(i, &outcomes, outcomes, least_top_for_cycles(i, positions),
                          most_short(system_.stores[i].node->service.fill_rate)));
  }
  return all;
}

LevelPicks WarehouseCosts::best_levels(const Positions& positions, double cutoff) {
  const double fixed = warehouse_bound({positions, positions}) + ordering_cost_;
  if (!(fixed < cutoff)) return {};
  LevelPicks picks = cheapest_levels(menus(positions), most_short_, cutoff - fixed);
  picks.cost += fixed;
  return picks;
}

double WarehouseCosts::smoothed(const Positions& positions) {
  const double fixed = warehouse_bound({positions, positions}) + ordering_cost_;
  if (std::isinf(fixed)) return fixed;
  std::vector<LevelMenu> all;
  all.reserve(system_.stores.size());
  for (std::size_t i = 0; i < system_.stores.size(); ++i) {
    const StoreOutcomes outcomes(*model_, i, positions);
    all.push_back(meeting_own_target(
        system_, system_.stores[i],
        menu_of(i, &outcomes, outcomes, least_top_for_cycles(i, positions), HUGE_VAL)));
  }
  return fixed + cheapest_mixture(all, most_short_).cost;
}

double WarehouseCosts::warehouse_bound(const PositionRange& range) const {
  const Node& warehouse = *system_.warehouse;
  Rates rates = model_->warehouse_rates(range.best);
  if (rates.shortage > rates.demand * most_short(warehouse.service.fill_rate)) return HUGE_VAL;
  if (const std::optional<double> target = warehouse.service.cycle_service;
      target && 1 - model_->warehouse_cycle_service(range.best).value() > most_short(target))
    return HUGE_VAL;
  const Costs& costs = warehouse.costs;
  const double rest = costs.backorder * rates.backorders + costs.shortage * rates.shortage +
                      costs.unit * rates.units_ordered;
  const auto& [worst, best] = range;
  if (worst.top() < best.top()) rates.on_hand = model_->warehouse_rates(worst).on_hand;
  const double at_corners = costs.holding * rates.on_hand + costs.order * rates.orders;
  if (worst.count == best.count || worst.width() < model_->largest_lot()) return rest + at_corners;
  // The cycle stock and the orders are traded off within the range, as in the economic lot size.
  const double lot =
      std::clamp(std::sqrt(2 * costs.order * system_.rate / costs.holding),
                 static_cast<double>(worst.width()), static_cast<double>(best.width()));
  const double on_hand = static_cast<double>(worst.low) +
                         (lot + static_cast<double>(worst.step)) / 2 -
                         system_.rate * system_.lead_time +
                         model_->warehouse_rates({worst.low, best.step, best.count}).backorders;
  return rest + std::max(at_corners, costs.holding * on_hand + costs.order * system_.rate / lot);
}

// Each position from 0 down leaves one more unit owed. Together they give no value of a store's net
// stock a chance above 1 / (p Q), for a share p of the demand and the warehouse's order quantity Q.
double WarehouseCosts::spread_bound(double width, double share_in_stock) const {
  const double owing = 1 - share_in_stock;
  double sum = 0;
  double least_holding = HUGE_VAL;
  double instant = 0;
  for (const Store& store : system_.stores) {
    const Costs& costs = store.node->costs;
    const double spread = store.rate / system_.rate * width;
    const double at_zero = store.transit_time == 0 ? 1 / spread : 0;
    const double per_short = costs.shortage * store.rate;
    least_holding = std::min(least_holding, costs.holding);
    instant += store.copies * at_zero * store.rate / system_.rate;
    if (costs.holding == 0) continue;
    const double wanted = (costs.backorder * (spread * owing - 0.5) + per_short) /
                          ((costs.holding + costs.backorder) * spread);
    const double needed = owing - at_zero - most_short(store.node->service.fill_rate);
    const double above = std::min(owing, std::max({wanted, needed, 0.0}));
    const double below = owing - above;
    sum += store.copies *
           (costs.holding * spread * above * above / 2 +
            costs.backorder * below * (spread * below - 1) / 2 + per_short * (below - at_zero));
  }
  const double served = std::max(0.0, owing - instant - most_short_);
  return std::max(sum, least_holding * width * served * served / 2);
}

double WarehouseCosts::rough_bound(const PositionRange& range) const {
  const Positions& best = range.best;
  spend(200 + 30 * static_cast<double>(system_.stores.size()), kListing);
  const Quantity in_stock = (std::max<Quantity>(best.top(), 0) + best.step - 1) / best.step;
  const double share =
      std::min(1.0, static_cast<double>(in_stock) / static_cast<double>(best.count));
  return warehouse_bound(range) + ordering_cost_ +
         std::max(ample_bound_, spread_bound(static_cast<double>(range.worst.width()), share));
}

double WarehouseCosts::bound(const PositionRange& range) {
  std::vector<LevelMenu> all;
  all.reserve(system_.stores.size());
  const Positions ample{model_->ample_reorder_point(), 1, 1};
  for (std::size_t i = 0; i < system_.stores.size(); ++i) {
    const StoreOutcomes worst(*model_, i, range.worst);
    // Cycle service need not rise with the warehouse's stock, but no wait at all is best for it.
    all.push_back(menu_of(i, &worst, StoreOutcomes(*model_, i, range.best),
                          least_top_for_cycles(i, ample),
                          most_short(system_.stores[i].node->service.fill_rate)));
  }
  return warehouse_bound(range) + ordering_cost_ + cheapest_mixture(all, most_short_).cost;
}

// The warehouse's own holding cost limits the share of its positions that are above 0.
double WarehouseCosts::bound_from_width(Quantity width, double cutoff) const {
  const Costs& costs = system_.warehouse->costs;
  const auto lot = static_cast<double>(width);
  const double in_stock = system_.rate * system_.lead_time + static_cast<double>(model_->batch()) +
                          std::sqrt(2 * lot * cutoff / costs.holding);
  return costs.unit * system_.rate + ordering_cost_ +
         spread_bound(lot, std::min(1.0, in_stock / lot));
}

// Every order then waits for the warehouse's whole lead time. Where orders are of single units,
// each lower position adds independent noise to that, which no choice of levels can undo.
double WarehouseCosts::bound_below(Quantity top, const PositionRange& range) {
  const Positions highest{top - range.worst.width(), range.worst.step, range.worst.count};
  const Positions widest{top - range.best.width(), range.best.step, range.best.count};
  const double fixed = warehouse_bound({highest, highest}) + ordering_cost_ -
                       system_.warehouse->costs.order * (model_->warehouse_rates(highest).orders -
                                                         model_->warehouse_rates(widest).orders);
  if (std::isinf(fixed)) return fixed;
  std::vector<LevelMenu> all;
  all.reserve(system_.stores.size());
  for (std::size_t i = 0; i < system_.stores.size(); ++i) {
    const Store& store = system_.stores[i];
    if (limits_of(store.node->policy).low) {
      all.push_back(menu_of(i, nullptr, StoreOutcomes(*model_, i, {top - 1, 1, 1}),
                            std::numeric_limits<Quantity>::min(),
                            most_short(store.node->service.fill_rate)));
      continue;
    }
    const double time = system_.lead_time + store.transit_time;
    const MassRun demand = poisson_masses(store.rate * time, kSmallestMass);
    const auto spread =
        static_cast<Quantity>(store.rate / system_.rate * static_cast<double>(highest.width()));
    all.push_back(
        spread_menu(system_, store,
                    model_->largest_lot() == 1 ? model_->shortfall(i, {top - 1, 1, 1})
                                               : CountDistribution(demand.first, demand.masses),
                    std::max(spread, spread_of_lot(system_, model_->lots()[i])), time == 0));
  }
  return fixed + cheapest_mixture(all, most_short_).cost;
}

}  // namespace stockproof::detail
