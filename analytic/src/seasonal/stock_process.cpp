// The decision process whose states are the stock by age and each order that is on its way.

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "periodic/stock_states.hpp"
#include "seasonal/decision_process.hpp"
#include "seasonal/stock_limits.hpp"
#include "stockproof/detail/resolution.hpp"

namespace stockproof::detail {
namespace {

OrderBounds seasonal_bounds(const Seasons& seasons, double depth) {
  const PeriodSystem& system = seasons.system(0);
  const StockLimit limit =
      system.life() > 0 ? largest_fresh_order(seasons) : highest_position(seasons);
  OrderBounds bounds{.proven = limit.is_proven && seasons.loses()};
  for (std::size_t period = 0; period < seasons.count(); ++period) {
    bounds.order =
        std::max(bounds.order, std::min(limit.units, order_range(seasons, period).largest));
    if (seasons.loses()) continue;
    const double most = seasons.most_demand(period, period + seasons.lead() + 1);
    bounds.backlog = std::max(bounds.backlog, static_cast<Quantity>(std::max(depth, 1.0) * most));
  }
  const Initial& initial = seasons.node().initial;
  if (seasons.ends()) {
    if (std::ssize(initial.pipeline) >= std::max<Quantity>(system.lead(), 1))
      throw NoAnswer("the dynamic program needs an initial pipeline shorter than the lead time");
    for (const Quantity units : initial.pipeline) bounds.order = std::max(bounds.order, units);
    if (initial.on_hand < 0) bounds.backlog -= *initial.on_hand;
  }
  const Quantity first =
      seasons.ends() ? std::max<Quantity>(initial_position(seasons.node()), 0) : 0;
  bounds.position = system.life() > 0 ? bounds.order * (system.life() + system.lead()) + first
                                      : std::max(limit.units, first);
  return bounds;
}

class StockProcess final : public DecisionProcess {
 public:
  StockProcess(const Seasons& seasons, double depth)
      : seasons_(seasons),
        bounds_(seasonal_bounds(seasons, depth)),
        kinds_(kinds_of_demand()),
        states_(systems_, bounds_, first_stock(), work_) {
    const Node& node = seasons.node();
    const Ages stock = first_stock();
    const std::size_t first =
        states_.number_of(stock, seasons.ends() ? node.initial.pipeline : std::vector<Quantity>());
    states_.for_each([&](const StockStates::State& state) {
      if (state.number == first) start = list_.size();
      list_.push_back(state);
      positions.push_back(state.position);
    });
    final_values.resize(list_.size());
    for (std::size_t period = 0; period < seasons.count(); ++period)
      fixed_cost += seasons.reviews(period) ? seasons.costs(period).review : 0;
    if (!bounds_.proven)
      limits = fmt::format("orders of up to {}", units_text(bounds_.order, node.resolution));
  }

  void look_back(std::size_t period, const Values& later) override {
    const Costs costs = seasons_.costs_with_salvage(period);
    range_ = order_range(seasons_, period);
    spread_.resize(states_.size());
    for (std::size_t i = 0; i < list_.size(); ++i) spread_[list_[i].number] = later[i];
    states_.look_back(kinds_[period], costs, Packs(), spread_);
  }

  void choose(Values& values, Orders& orders) override {
    values.resize(list_.size());
    orders.assign(list_.size(), 0);
    for (std::size_t i = 0; i < list_.size(); ++i) {
      const std::span<const double> costs =
          states_.costs_of_orders(list_[i], 0, std::min(list_[i].most, range_.largest));
      const double tie = 1e-13 * std::abs(costs.front());
      for (Quantity order = range_.packs.smallest; order < std::ssize(costs);
           order += range_.packs.multiple) {
        if (costs[order] < costs[orders[i]] - tie) orders[i] = order;
      }
      values[i] = costs[orders[i]];
    }
  }

  Values follow(const Orders& orders) override {
    Values values(list_.size());
    for (std::size_t i = 0; i < list_.size(); ++i) {
      const Quantity order = std::min(orders[i], list_[i].most);
      values[i] = states_.costs_of_orders(list_[i], order, order).front() +
                  cost_of_excess(orders[i] - order);
    }
    return values;
  }

  CostByPosition weigh(const Values& weights) override {
    const Quantity lowest = std::ranges::min(positions);
    std::vector<Values> sums(std::ranges::max(positions) - lowest + 1, Values(1));
    Values totals(sums.size());
    for (std::size_t i = 0; i < list_.size(); ++i) {
      const std::span<const double> costs = states_.costs_of_orders(list_[i], 0, list_[i].most);
      Values& sum = sums[positions[i] - lowest];
      sum.resize(costs.size());
      for (std::size_t order = 0; order < costs.size(); ++order)
        sum[order] += weights[i] * costs[order];
      totals[positions[i] - lowest] += weights[i];
    }
    return [this, sums = std::move(sums), totals = std::move(totals), lowest](Quantity position,
                                                                              Quantity order) {
      const Values& sum = sums[position - lowest];
      const Quantity held = std::min(order, std::ssize(sum) - 1);
      return sum[held] + totals[position - lowest] * cost_of_excess(order - held);
    };
  }

  double carry(std::size_t period, const Orders& orders, Values& chances) override {
    Values later(states_.size());
    double cut = 0;
    for (std::size_t i = 0; i < list_.size(); ++i) {
      if (chances[i] == 0) continue;
      const bool is_deepest = bounds_.backlog > 0 && states_.net_of(list_[i]) <= -bounds_.backlog;
      cut += orders[i] > list_[i].most || is_deepest ? chances[i] : 0;
      states_.carry(kinds_[period], list_[i], std::min(orders[i], list_[i].most), chances[i],
                    later);
    }
    for (std::size_t i = 0; i < list_.size(); ++i) chances[i] = later[list_[i].number];
    return cut;
  }

  [[nodiscard]] std::shared_ptr<const OrderTable> table_of(const Orders& orders) const override {
    auto table = std::make_shared<OrderTable>(systems_.front()->life(), systems_.front()->lead());
    for (std::size_t i = 0; i < list_.size(); ++i) {
      if (orders[i] > 0) table->add(states_.entries_of(list_[i]), orders[i]);
    }
    return table;
  }

 private:
  // Units past the limit of the states are taken to be bought, held and wasted.
  [[nodiscard]] double cost_of_excess(Quantity units) const {
    const Costs& costs = seasons_.node().costs;
    return static_cast<double>(units) *
           (costs.unit + costs.waste +
            costs.holding * static_cast<double>(systems_.front()->ages()));
  }

  [[nodiscard]] Ages first_stock() const {
    const PeriodSystem& system = seasons_.system(0);
    return seasons_.ends() ? system.initial_stock({}) : Ages(system.ages());
  }

  // Periods with the same demand share a table of outcomes.
  std::vector<std::size_t> kinds_of_demand() {
    std::map<const Seasons::Demand*, std::size_t> places;
    std::vector<std::size_t> kinds(seasons_.count());
    for (std::size_t period = 0; period < kinds.size(); ++period) {
      const auto [place, is_new] = places.try_emplace(&seasons_.demand(period), places.size());
      if (is_new) systems_.push_back(&seasons_.system(period));
      kinds[period] = place->second;
    }
    const auto periods = static_cast<double>(seasons_.count());
    require_feasible(systems_, bounds_, periods * (seasons_.ends() ? 2 : 6), 4 * periods);
    return kinds;
  }

  const Seasons& seasons_;
  OrderBounds bounds_;
  Work work_{"the dynamic program"};
  std::vector<const PeriodSystem*> systems_;
  std::vector<std::size_t> kinds_;
  StockStates states_;
  std::vector<StockStates::State> list_;  // those within the bounds
  Values spread_;                         // by the number of a state
  OrderRange range_;
};

}  // namespace

std::unique_ptr<DecisionProcess> stock_process(const Seasons& seasons, double depth) {
  return std::make_unique<StockProcess>(seasons, depth);
}

}  // namespace stockproof::detail
