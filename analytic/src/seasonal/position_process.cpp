// The decision process whose states are inventory positions. A review is charged for the period
// that its order arrives in.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "numerics/convolution.hpp"
#include "numerics/work.hpp"
#include "seasonal/covered_periods.hpp"
#include "seasonal/decision_process.hpp"
#include "seasonal/positions.hpp"
#include "seasonal/stock_limits.hpp"
#include "stockproof/detail/resolution.hpp"

namespace stockproof::detail {
namespace {

constexpr std::string_view kProcessTask = "the dynamic program";

class PositionProcess final : public DecisionProcess {
 public:
  PositionProcess(const Seasons& seasons, double depth) : seasons_(seasons) {
    const Node& node = seasons.node();
    const StockLimit limit = highest_position(seasons);
    const Quantity first = seasons.ends() ? initial_position(node) : 0;
    double largest_demand = 1;
    for (std::size_t period = 0; period < seasons.count(); ++period) {
      largest_demand = std::max(largest_demand, static_cast<double>(seasons.demand(period).high));
      if (seasons.reviews(period)) fixed_cost += seasons.costs(period).review;
    }
    price_missing_units();
    const double backlog = seasons.loses() ? 0
                                           : 2 + std::floor(depth * largest_demand) -
                                                 static_cast<double>(std::min<Quantity>(first, 0));
    const double size = backlog + static_cast<double>(std::max(limit.units, first)) + 1;
    const auto periods = static_cast<double>(seasons.count());
    require_room(size * periods, kProcessTask);
    require_time(periods * (2 * multiplication_work(size, largest_demand / 2) + 60 * size),
                 kProcessTask);
    positions.resize(static_cast<std::size_t>(size));
    std::iota(positions.begin(), positions.end(), -static_cast<Quantity>(backlog));
    start = first - positions.front();
    final_values.resize(positions.size());
    if (!limit.is_proven)
      limits = fmt::format("positions of up to {}", units_text(positions.back(), node.resolution));
    tabulate_costs();
  }

  // Below the states, the cost rises by no more than the price of the missing units. The rest of it
  // is 0 there, and so needs only a product of series that is cut short.
  void look_back(std::size_t period, const Values& later) override {
    period_ = period;
    spend(8 * static_cast<double>(later.size()), kProcessTask);
    const double price = prices_below_[(period + 1) % prices_below_.size()];
    Values rest(later.size());
    for (std::size_t i = 0; i < rest.size(); ++i)
      rest[i] = later[i] - later.front() + price * static_cast<double>(i);
    const Seasons::Demand& demand = seasons_.demand(period);
    const MassRun masses = as_run(demand.masses);
    const auto least = std::min<std::size_t>(masses.first, rest.size());
    rest = multiply_series(rest, std::span(masses.masses).first(demand.most - masses.first + 1),
                           rest.size() - least);
    from_level_ = level_costs_[period];
    from_level_.resize(later.size());
    double largest = 0;
    for (std::size_t i = 0; i < later.size(); ++i) {
      from_level_[i] += later.front() + price * (demand.mean - static_cast<double>(i)) +
                        (i < least ? 0 : rest[i - least]);
      largest = std::max(largest, std::abs(from_level_[i]));
    }
    tie_ = 1e-13 * largest;
  }

  // The levels within reach of each position are a window that slides down, among those that differ
  // by whole packs. The queue holds the ones that could yet be its best, with the best first.
  void choose(Values& values, Orders& orders) override {
    spend(10 * static_cast<double>(positions.size()), kProcessTask);
    values = from_level_;
    orders.assign(positions.size(), 0);
    const OrderRange range = order_range(seasons_, period_);
    if (range.largest == 0) return;
    const Costs& costs = seasons_.costs(period_);
    const auto bought = [&](Quantity level) {
      return from_level_[level] + costs.unit * static_cast<double>(level);
    };
    const Quantity top = std::ssize(positions) - 1 - range.packs.smallest;
    std::vector<Quantity> queue;
    for (Quantity highest = top; highest > top - range.packs.multiple && highest >= 0; --highest) {
      queue.clear();
      std::size_t best = 0;
      for (Quantity state = highest; state >= 0; state -= range.packs.multiple) {
        const Quantity nearest = state + range.packs.smallest;
        while (queue.size() > best && bought(queue.back()) >= bought(nearest) - tie_)
          queue.pop_back();
        queue.push_back(nearest);
        if (queue[best] - state > range.largest) ++best;
        const double cost = cost_of_order(costs, state, queue[best] - state);
        if (cost >= values[state] - tie_) continue;
        values[state] = cost;
        orders[state] = queue[best] - state;
      }
    }
  }

  Values follow(const Orders& orders) override {
    spend(3 * static_cast<double>(positions.size()), kProcessTask);
    Values values(orders.size());
    const Costs& costs = seasons_.costs(period_);
    for (Quantity state = 0; state < std::ssize(orders); ++state)
      values[state] = cost_of_order(costs, state, orders[state]);
    return values;
  }

  CostByPosition weigh(const Values& weights) override {
    return [this, &weights, &costs = seasons_.costs(period_)](Quantity position, Quantity order) {
      const Quantity state = position - positions.front();
      return weights[state] * cost_of_order(costs, state, order);
    };
  }

  double carry(std::size_t period, const Orders& orders, Values& chances) override {
    const Quantity top = std::ssize(positions) - 1;
    double cut = is_exact_below(period, orders) ? 0 : chances.front();
    const MassRun before{0, std::move(chances)};
    const MassRun raised = after_moves(before, [&](Quantity state) {
      if (state + orders[state] > top) cut += before.at(state);
      return std::min(state + orders[state], top);
    });
    chances.assign(positions.size(), 0);
    for_each_position(
        after_demand(raised, negated(as_run(seasons_.demand(period).masses))),
        [&](Quantity state, double chance) { chances[std::max<Quantity>(state, 0)] += chance; });
    return cut;
  }

  [[nodiscard]] std::shared_ptr<const OrderTable> table_of(const Orders& orders) const override {
    auto table = std::make_shared<OrderTable>(0, seasons_.lead(), true);
    const auto last =
        std::find_if(orders.rbegin(), orders.rend(), [](Quantity order) { return order > 0; });
    for (std::ptrdiff_t state = 0; state < orders.rend() - last; ++state)
      table->add({positions[state]}, orders[state]);
    return table;
  }

 private:
  // An order that would leave the states pays for holding its excess for a cycle, so that none is
  // chosen.
  [[nodiscard]] double cost_of_order(const Costs& costs, Quantity state, Quantity order) const {
    if (order == 0) return from_level_[state];
    const Quantity level = std::min(state + order, std::ssize(positions) - 1);
    return costs.order + costs.unit * static_cast<double>(order) + from_level_[level] +
           holding_in_cycle_ * static_cast<double>(state + order - level);
  }

  static double stock_cost(const Rates& rates, const Costs& costs) {
    return costs.holding * rates.on_hand + costs.backorder * rates.backorders +
           costs.shortage * rates.shortage;
  }

  // It must be bought, or else stay in the backlog to the end.
  void price_missing_units() {
    prices_below_.resize(seasons_.count() + (seasons_.ends() ? 1 : 0));
    if (seasons_.loses()) return;
    double price = HUGE_VAL;
    double waiting = 0;
    for (std::size_t period = seasons_.count(); period-- > 0;) {
      price = std::min(price, seasons_.costs(period).unit);
      if (seasons_.has(period + seasons_.lead()))
        waiting += seasons_.costs(period + seasons_.lead()).backorder;
      prices_below_[period] = std::min(price, waiting);
    }
    if (!seasons_.ends()) std::ranges::fill(prices_below_, price);
  }

  // Whether every position below the states would order up to the level that the lowest does, and
  // at that price. Nothing is then lost by moving them all to the lowest.
  [[nodiscard]] bool is_exact_below(std::size_t period, const Orders& orders) const {
    const OrderRange range = order_range(seasons_, period);
    return seasons_.loses() || !seasons_.has(period + seasons_.lead()) ||
           (orders[1] > 0 && orders[0] == orders[1] + 1 && range.packs.multiple == 1 &&
            !seasons_.policy(period).max_order && !seasons_.policy(period).order_quantity &&
            seasons_.costs(period).unit == prices_below_[period]);
  }

  void tabulate_costs() {
    for_each_opening_period(seasons_, [&](const CoveredPeriod& covered) {
      fixed_cost += stock_cost(covered.rates_from(positions[start]),
                               seasons_.costs_with_salvage(covered.period()));
    });
    level_costs_.resize(seasons_.count());
    CoveredPeriods arrivals(seasons_);
    for (Values& by_level : level_costs_) {
      const std::optional<CoveredPeriod> covered = arrivals.next();
      if (!covered) break;
      spend(10 * static_cast<double>(positions.size()), kProcessTask);
      const Costs costs = seasons_.costs_with_salvage(covered->period());
      by_level.resize(positions.size());
      std::ranges::transform(positions, by_level.begin(), [&](Quantity level) {
        return stock_cost(covered->rates_from(level), costs);
      });
    }
  }

  const Seasons& seasons_;
  double holding_in_cycle_ = seasons_.node().costs.holding * static_cast<double>(seasons_.count());
  Values prices_below_;  // the least that a unit of backlog below the states costs, by review
  std::vector<Values> level_costs_;  // by review; empty where its order would come too late
  std::size_t period_ = 0;
  Values from_level_;  // the cost from each position after the order
  double tie_ = 0;
};

}  // namespace

std::unique_ptr<DecisionProcess> position_process(const Seasons& seasons, double depth) {
  return std::make_unique<PositionProcess>(seasons, depth);
}

}  // namespace stockproof::detail
