#include "plan/holdout.hpp"

#include <limits>
#include <numeric>

#include "plan/promises.hpp"
#include "stockproof/detail/policy_table.hpp"
#include "stockproof/detail/simulator.hpp"
#include "stockproof/detail/timetable.hpp"

namespace stockproof::detail {
namespace {

// The cost is the total from `first` to the end of the history.
Performance replay(const Scenario& scenario, std::size_t first, std::size_t end,
                   std::uint64_t item) {
  constexpr std::uint64_t kNoLimit = std::numeric_limits<std::uint64_t>::max();
  const Simulator simulator(scenario);
  const auto path = simulator.start(scenario.run.seed, item);
  std::vector<double> totals(simulator.model().total_count);
  for (const std::size_t until : {std::min(first, end), end}) {
    path->advance(static_cast<double>(until), kNoLimit);
    std::ranges::fill(totals, 0);
    path->take_totals(totals);
  }
  const engine::Measure& fill_rate = simulator.measure(Metric::kFillRate);
  const double demand = totals[fill_rate.denominator.value()];
  return {totals[simulator.measure(Metric::kCost).numerator],
          demand > 0 ? totals[fill_rate.numerator] / demand : 1};
}

// The simulator asks it in every period, so that its ledger sees each delivery.
class Planner {
 public:
  Planner(const Ordering& ordering, const std::vector<Quantity>& demands,
          const HoldoutForecasts& forecasts, Promises& promises, HoldoutRun& run)
      : ordering_(ordering),
        demands_(demands),
        forecasts_(forecasts),
        promises_(promises),
        run_(run),
        ledger_(ordering.node()) {}

  Quantity review(const StockState& seen) {
    const auto time = static_cast<std::size_t>(seen.time);
    if (time >= demands_.size()) return 0;
    const Reviews& reviews = ordering_.reviews();
    if (time > 0) ledger_.stock.serve(demands_[time - 1]);
    ledger_.receive(time, seen.on_order);
    // An order with a random lead time may have come at once, and been sold.
    const Quantity unexplained = seen.on_hand - seen.backorders - ledger_.stock.net();
    if (unexplained != 0) ledger_.stock.correct(unexplained);
    Quantity order = 0;
    if (time == 0 || reviews.can_order(time)) {
      const Forecast& forecast = forecasts_.at(time, reviews.lead_time() + reviews.gap_after(time));
      const Policy policy = ordering_.policy_at(time, forecast, ledger_, forecasts_.has_sold());
      order = reviews.can_order(time) ? order_for(policy, ledger_) : 0;
      place(time, order);
      promises_.add(time, forecast, policy, ledger_);
    }
    run_.orders.push_back(order);
    run_.stock.push_back(ledger_.stock.net());
    return order;
  }

 private:
  void place(std::size_t time, Quantity order) {
    if (order == 0) return;
    const Reviews& reviews = ordering_.reviews();
    ledger_.orders.push_back(
        {order, time,
         reviews.is_lead_time_random() ? std::nullopt : std::optional(time + reviews.lead_time())});
    ledger_.receive(time, ledger_.on_order());
    const Costs& costs = costs_at(ordering_.node(), static_cast<double>(time));
    promises_.add_known_cost(time, costs.order + costs.unit * static_cast<double>(order));
  }

  const Ordering& ordering_;
  const std::vector<Quantity>& demands_;
  const HoldoutForecasts& forecasts_;
  Promises& promises_;
  HoldoutRun& run_;
  Ledger ledger_;
};

}  // namespace

HoldoutRun replay_holdout(const ItemSetting& setting, const std::vector<Quantity>& demands,
                          std::size_t periods_ago, const HoldoutForecasts& forecasts,
                          SearchedLevels& searched, std::uint64_t item) {
  constexpr std::uint64_t kPromisePurpose = 1000;
  Node node = setting.node();
  move_back(periods_ago, node);
  const Ordering ordering(setting, node, searched);
  const std::size_t first = ordering.reviews().lead_time();
  if (!node.initial.on_hand) {  // as in any scenario, it starts with its highest position
    const Forecast& forecast = forecasts.at(0, first + ordering.reviews().gap_after(0));
    const Quantity level =
        top_level(ordering.policy_at(0, forecast, Ledger(node), forecasts.has_sold()));
    node.initial.on_hand = ordering.reviews().is_newsvendor() ? 0 : std::max<Quantity>(level, 0);
  }
  HoldoutRun run;
  Promises promises(ordering, demands.size(),
                    {setting.scenario.run.seed, item, 0, kPromisePurpose});
  Planner planner(ordering, demands, forecasts, promises, run);
  Scenario scenario{.nodes = {node}, .run = setting.scenario.run};
  Node& replayed = scenario.nodes.front();
  replayed.demand = recorded_demand(demands);
  replayed.policy = {.type = PolicyType::kCustom,
                     .function = [&](const StockState& seen) { return planner.review(seen); }};
  HoldoutFigures& figures = run.figures;
  figures.delivered = replay(scenario, first, demands.size(), item);
  if (first >= demands.size()) return {run.orders, run.stock};
  const auto gap = static_cast<std::size_t>(node.policy.review_period.value_or(1));
  for (std::size_t time = first; time < demands.size(); ++time) {
    const double cost = costs_at(node, static_cast<double>(time)).review;
    if (time % gap == 0) {
      promises.add_known_cost(time, cost);
    } else {
      figures.delivered.cost -= cost;  // the planner only looked
    }
  }
  figures.periods = static_cast<double>(demands.size() - first);
  figures.demand =
      node.resolution *
      std::accumulate(demands.begin() + static_cast<std::ptrdiff_t>(first), demands.end(), 0.0);
  figures.delivered.cost /= figures.periods;
  run.failed = promises.fails(demands, run.stock, figures);
  if (setting.current) {
    replayed.policy = *setting.current;
    replayed.costs_by_period = setting.node().costs_by_period;
    replayed.initial = setting.node().initial;
    move_back(periods_ago, replayed);
    figures.current = replay(scenario, first, demands.size(), item);
    figures.current.cost /= figures.periods;
  }
  return run;
}

}  // namespace stockproof::detail
