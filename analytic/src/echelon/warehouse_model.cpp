#include "echelon/warehouse_model.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "assumptions.hpp"
#include "echelon/two_echelon.hpp"
#include "numerics/work.hpp"
#include "stockproof/detail/tree.hpp"

namespace stockproof::detail {
namespace {

// The outcomes are straight lines outside the table, so only the positions inside it are visited.
LevelOutcome mean_over(const CountDistribution& demand, const Positions& positions) {
  const auto up_to = [&](Quantity level) {
    return std::clamp<Quantity>(whole_batches(level - positions.low, positions.step), 0,
                                positions.count);
  };
  const double share = 1 / static_cast<double>(positions.count);
  LevelOutcome mean;
  const auto add = [&](Quantity place, double weight) {
    mean.add(demand.at(positions.low + place * positions.step), weight * share);
  };
  const Quantity below = up_to(demand.first());
  const Quantity inside = up_to(demand.last());
  spend(100 + 4 * static_cast<double>(inside - below), "the warehouse's stock");
  for (const Quantity end : {Quantity{1}, below}) add(end, static_cast<double>(below) / 2);
  for (Quantity place = below + 1; place <= inside; ++place) add(place, 1);
  for (const Quantity end : {inside + 1, positions.count})
    add(end, static_cast<double>(positions.count - inside) / 2);
  return mean;
}

}  // namespace

WarehouseSystem::WarehouseSystem(const Scenario& scenario) {
  for (std::size_t i = 0; i < scenario.nodes.size(); ++i) {
    const Node& node = scenario.nodes[i];
    const double time = constant_lead_time(node).value();
    if (supplier_of(node)) {
      stores.push_back(
          {&node, i, static_cast<double>(node.count), arrival_rate(node.demand), time});
      rate += stores.back().copies * stores.back().rate;
    } else {
      index = i;
      warehouse = &node;
      lead_time = time;
    }
  }
}

Quantity common_divisor(const std::vector<Quantity>& lots) {
  return std::accumulate(lots.begin(), lots.end(), Quantity{0}, std::gcd<Quantity, Quantity>);
}

std::unique_ptr<WarehouseModel> WarehouseModel::make(const WarehouseSystem& system,
                                                     const std::vector<Quantity>& lots) {
  return std::ranges::max(lots) == 1 ? unit_orders_model(system) : batch_orders_model(system, lots);
}

WarehouseModel::WarehouseModel(const WarehouseSystem& system, std::vector<Quantity> lots,
                               const MassRun& demand)
    : system_(system),
      lots_(std::move(lots)),
      batch_(common_divisor(lots_)),
      largest_lot_(std::ranges::max(lots_)),
      demand_(demand.first, demand.masses) {}

// Every order in or out is a multiple of the step, so the position keeps its remainder by it.
Positions WarehouseModel::positions_of(Window policy) const {
  const Initial& initial = system_.warehouse->initial;
  const Quantity step = std::gcd(policy.width(), batch_);
  const Quantity start = std::reduce(initial.pipeline.begin(), initial.pipeline.end(),
                                     initial.on_hand.value_or(std::max<Quantity>(policy.high, 0)));
  return {start + step * whole_batches(policy.low - start, step), step, policy.width() / step};
}

Rates WarehouseModel::warehouse_rates(const Positions& positions) const {
  const LevelOutcome stock = mean_over(demand_, positions);
  Rates rates{.demand = system_.rate,
              .on_hand = stock.on_hand,
              .backorders = stock.backorders,
              .units_ordered = system_.rate};
  if (largest_lot_ == 1) {
    rates.orders = system_.rate / static_cast<double>(positions.width());
    rates.shortage = system_.rate * chances_of_waiting(0, positions).front();
    return rates;
  }
  for (std::size_t i = 0; i < lots_.size(); ++i) {
    const double flow = system_.stores[i].copies * system_.stores[i].rate;
    const std::vector<double> waiting = chances_of_waiting(i, positions);
    rates.orders += flow / static_cast<double>(std::max(lots_[i], positions.width()));
    rates.shortage +=
        flow * std::reduce(waiting.begin(), waiting.end()) / static_cast<double>(lots_[i]);
  }
  return rates;
}

std::optional<double> WarehouseModel::warehouse_cycle_service(const Positions& positions) const {
  if (largest_lot_ > 1) return std::nullopt;
  return 1 - demand_.at(positions.low + 1).empty;
}

StoreOutcomes::StoreOutcomes(WarehouseModel& model, std::size_t store, const Positions& positions)
    : shortfall_(model.shortfall(store, positions)) {
  if (model.system().stores[store].transit_time == 0)
    waiting_ = model.chances_of_waiting(store, positions);
}

// With no time in transit, the demand that sets off an order is served at once if its unit is.
LevelOutcome StoreOutcomes::at(Quantity top) const {
  LevelOutcome outcome = shortfall_.at(top);
  if (const Quantity lot = std::ssize(waiting_); top >= 0 && top < lot)
    outcome.empty -= (1 - waiting_[lot - 1 - top]) / static_cast<double>(lot);
  return outcome;
}

Solution solve_warehouse(const Scenario& scenario) {
  const WarehouseSystem system(scenario);
  std::vector<Quantity> lots;
  lots.reserve(system.stores.size());
  for (const Store& store : system.stores) lots.push_back(window_of(store.node->policy).width());
  const std::unique_ptr<WarehouseModel> model = WarehouseModel::make(system, lots);
  const Positions positions = model->positions_of(window_of(system.warehouse->policy));
  Solution solution{std::vector<Rates>(scenario.nodes.size())};
  Rates& above = solution.nodes[system.index] = model->warehouse_rates(positions);
  if (const std::optional<double> service = model->warehouse_cycle_service(positions)) {
    above.deliveries = above.orders;
    above.short_deliveries = above.orders * (1 - *service);
  }
  for (std::size_t i = 0; i < lots.size(); ++i) {
    const Store& store = system.stores[i];
    const StoreOutcomes outcomes(*model, i, positions);
    const Quantity top = window_of(store.node->policy).high;
    const LevelOutcome outcome = outcomes.at(top);
    const auto lot = static_cast<double>(lots[i]);
    const double on_order = outcomes.shortfall().mean() - (lot - 1) / 2;
    solution.nodes[store.index] = {.demand = store.rate,
                                   .on_hand = outcome.on_hand,
                                   .backorders = outcome.backorders,
                                   .shortage = store.rate * outcome.empty,
                                   .orders = store.rate / lot,
                                   .units_ordered = store.rate,
                                   .supplier_wait = on_order / store.rate - store.transit_time};
    if (const std::optional<Deliveries> deliveries = model->deliveries(i, positions)) {
      solution.nodes[store.index].deliveries = deliveries->rate;
      solution.nodes[store.index].short_deliveries =
          deliveries->rate * deliveries->shortfall.at(top + 1).empty;
    }
  }
  return solution;
}

}  // namespace stockproof::detail
