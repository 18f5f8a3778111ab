// Schedules and horizons, against papers, closed forms and the solvers for steady demand.

#include <fmt/format.h>

#include <boost/math/distributions/poisson.hpp>

#include "exact.hpp"
#include "stockproof/detail/work_budget.hpp"
#include "stockproof/next_order.hpp"

namespace stockproof::test {
namespace {

std::string poisson_periods(const std::vector<double>& means) {
  std::string list;
  for (const double mean : means)
    list += fmt::format(R"({}{{"type": "poisson", "mean": {}}})", list.empty() ? "" : ", ", mean);
  return R"(demand={"type": "per_period", "quantity": {"by_period": [)" + list + "]}}";
}

Scenario season_shop(const Changes& changes) {
  return parse_scenario(R"({"demand": {"type": "poisson", "rate": 1}, "supply": {"lead_time": 0},
                            "policy": {"type": "sS"}, "costs": {"holding": 1, "backorder": 10, "order": 100}})",
                        changes);
}

std::vector<Quantity> levels_by_period(const Optimum& optimum,
                                       std::optional<Quantity> Policy::*level) {
  const std::vector<Policy>& entries = optimum.policies.front().schedule.by_period;
  std::vector<Quantity> levels(entries.size());
  std::ranges::transform(entries, levels.begin(),
                         [&](const Policy& entry) { return (entry.*level).value(); });
  return levels;
}

double total_cost(const Optimum& optimum) {
  return optimum.analysis.metrics.at(Metric::kTotalCost);
}

// Wagner and Whitin (1958), Tables 1 and 2.
TEST(Seasons, KnownDemandGivesWagnerAndWhitinsPlan) {
  for (const char* type : {"policy.type=optimal", "policy.type=sS"}) {
    const Optimum best = optimize(season_shop(
        {R"(demand={"type": "per_period", "quantity": {"by_period": [69, 29, 36, 61, 61, 26, 34, 67, 45, 67, 79, 56]}})",
         R"(costs.order={"by_period": [85, 102, 102, 101, 98, 114, 105, 86, 119, 110, 98, 114]})",
         "costs.backorder=1000", "planning_horizon=12", type}));
    EXPECT_NEAR(total_cost(best), 864, 1e-9);
    EXPECT_EQ(best.optimality, Optimality::kProven);
    std::vector<double> orders;
    orders.reserve(12);
    for (const auto& period : best.analysis.by_period) orders.push_back(period.ordered);
    EXPECT_THAT(orders, testing::ElementsAre(98, 0, 97, 0, 121, 0, 0, 112, 0, 67, 135, 0));
  }
}

// The levels are those that Rossi's inventoryanalytics package gives for this instance.
TEST(Seasons, FindsThePublishedLevelsOfFourPeriods) {
  const Optimum best =
      optimize(season_shop({poisson_periods({20, 40, 60, 40}), "planning_horizon=4"}));
  EXPECT_THAT(levels_by_period(best, &Policy::reorder_point), testing::ElementsAre(15, 28, 55, 28));
  EXPECT_THAT(levels_by_period(best, &Policy::order_up_to), testing::ElementsAre(67, 49, 109, 49));
  EXPECT_EQ(best.optimality, Optimality::kProven);
}

// The newsvendor's critical ratio is (p - c) / (p + h - salvage).
TEST(Seasons, OnePeriodWithSalvageIsTheNewsvendor) {
  const boost::math::poisson demand(400);
  for (const double salvage : {-3.0, 4.0}) {
    const Optimum best = optimize(season_shop(
        {poisson_periods({400}), "planning_horizon=1", "shortage=lost", "policy.type=base_stock",
         fmt::format(R"(costs={{"holding": 1, "shortage": 20, "unit": 6, "salvage": {}}})",
                     salvage)}));
    int level = 0;
    double left = 0;
    for (; cdf(demand, level) < 14 / (21 - salvage); ++level) left += cdf(demand, level);
    EXPECT_THAT(levels_by_period(best, &Policy::order_up_to), testing::ElementsAre(level));
    EXPECT_THAT(
        total_cost(best),
        relatively_near(6 * level + (1 - salvage) * left + 20 * (400 - level + left), 1e-10));
    EXPECT_THAT(best.analysis.metrics.at(Metric::kSalvageCost),
                relatively_near(-salvage * left, 1e-10));
  }
  EXPECT_THAT(
      [] {
        optimize(season_shop({poisson_periods({4}), "planning_horizon=2", "costs.salvage=3"}));
      },
      fails_with<NoAnswer>("salvage refunds more"));
}

// With no order cost and levels that are never above the stock, each period's is its own fractile
// (Veinott, 1965).
TEST(Seasons, EachDaysLevelCoversItsOwnLeadTime) {
  const std::vector<double> means{30, 32, 35, 41, 44, 38, 33};
  const Optimum best = optimize(season_shop(
      {poisson_periods(means), "supply.lead_time=2", "costs.order=0", "policy.type=base_stock"}));
  EXPECT_EQ(best.optimality, Optimality::kProven);
  for (std::size_t day = 0; day < 7; ++day) {
    const boost::math::poisson demand(means[day] + means[(day + 1) % 7] + means[(day + 2) % 7]);
    const auto level = static_cast<double>(levels_by_period(best, &Policy::order_up_to)[day]);
    EXPECT_GE(cdf(demand, level), 10.0 / 11);
    EXPECT_LT(cdf(demand, level - 1), 10.0 / 11);
  }
}

TEST(Seasons, AScheduleOfEqualEntriesCostsWhatTheSteadySolversSay) {
  const std::string steady =
      R"(demand={"type": "per_period", "quantity": {"type": "poisson", "mean": 3}})";
  const std::string batches = R"(policy={"type": "rQ", "reorder_point": 4, "order_quantity": 40})";
  for (Changes changes : std::vector<Changes>{
           {steady, ss_policy(4, 11), "supply.lead_time=2"},
           {steady, batches, "supply.lead_time=1", "policy.review_period=2"},
           {steady, ss_policy(2, 7), "shortage=lost"},
           {steady, ss_policy(4, 9), "shortage=lost", "supply.lead_time=2"},
           {steady, base_stock(8), "shelf_life=2", "supply.lead_time=1"},
           {batches, "supply.lead_time=2.5"},
           {ss_policy(1, 4), "supply.lead_time=0.7", "policy.review_period=1.5"}}) {
    const Metrics<double> expected = analyze(season_shop(changes)).metrics;
    changes.emplace_back(R"(costs.holding={"by_period": [1, 1, 1]})");
    const Analysis analysis = analyze(season_shop(changes));
    SCOPED_TRACE(analysis.solver);
    EXPECT_THAT(analysis.solver, testing::StartsWith("seasonal"));
    expect_same_metrics(analysis.metrics, expected, 1e-8);
  }
}

// Veinott and Wagner (1965), as corrected by Zheng and Federgruen (1991).
TEST(Seasons, AScheduleOfEqualEntriesHasTheSteadyOptimum) {
  const Optimum best =
      optimize(season_shop({poisson_periods({21, 21, 21}), "costs.backorder=9", "costs.order=64"}));
  EXPECT_THAT(levels_by_period(best, &Policy::reorder_point), testing::Each(15));
  EXPECT_THAT(levels_by_period(best, &Policy::order_up_to), testing::Each(65));
  EXPECT_NEAR(cost_of(best), 50.406, 5e-4);
}

TEST(Seasons, ALotThatLastsManyCyclesHasTheSteadyOptimumToo) {
  const Changes costs{"costs.holding=0.002", "supply.lead_time=1"};
  const Optimum best = optimize(season_shop({poisson_periods({6, 6}), costs[0], costs[1]}));
  const Optimum steady = optimize(
      season_shop({R"(demand={"type": "per_period", "quantity": {"type": "poisson", "mean": 6}})",
                   costs[0], costs[1]}));
  EXPECT_EQ(best.optimality, Optimality::kProven);
  EXPECT_THAT(cost_of(best), relatively_near(cost_of(steady), 1e-7));
}

// Further cycles add the long-run cost, once the start and the end are far apart.
TEST(Seasons, TheBestCycleIsTheLimitOfLongHorizons) {
  for (const Changes& system :
       std::vector<Changes>{{"supply.lead_time=2", "costs.order=15"},
                            {"supply.lead_time=1", "shortage=lost", "shelf_life=2",
                             R"(costs={"holding": 1, "shortage": 9, "waste": 3})"}}) {
    const auto best = [&](const std::string& more) {
      Changes changes{poisson_periods({1, 6, 2}), "policy.type=optimal", more};
      changes.insert(changes.end(), system.begin(), system.end());
      return optimize(season_shop(changes));
    };
    EXPECT_THAT(
        (total_cost(best("planning_horizon=123")) - total_cost(best("planning_horizon=120"))) / 3,
        relatively_near(cost_of(best("name=cycle")), 1e-7));
  }
}

// With a cap and an order cost, the best orders are not of the (s,S) form (Chen and Lambrecht,
// 1996).
TEST(Seasons, ClaimsNoProofWhereAnotherFormIsCheaper) {
  const Changes capped{
      R"(demand={"type": "per_period", "quantity": {"type": "discrete", "values": [6, 7], "probabilities": [0.95, 0.05]}})",
      "costs.order=22", "costs.unit=1", "policy.max_order=9", "planning_horizon=20"};
  const Optimum levels = optimize(season_shop(capped));
  Changes any_form = capped;
  any_form.emplace_back("policy.type=optimal");
  const Optimum table = optimize(season_shop(any_form));
  EXPECT_LT(cost_of(table), cost_of(levels) * (1 - 1e-6));
  EXPECT_EQ(table.optimality, Optimality::kProven);
  EXPECT_EQ(levels.optimality, Optimality::kLocal);
  EXPECT_THAT(levels.analysis.notes,
              testing::Contains(testing::HasSubstr("is not the optimal policy")));
  EXPECT_THAT(detail_of(levels.analysis, "cost_lower_bound"),
              relatively_near(cost_of(table), 1e-9));
}

TEST(Seasons, HoldsWhatIsFixedInEveryPeriod) {
  const Scenario scenario = season_shop(
      {poisson_periods({5, 20, 9}),
       R"(policy={"type": "sS", "reorder_point": {"by_period": [1, 12, 3]}, "order_up_to": 30})"});
  const Optimum best = optimize(scenario, {.fixed = {"reorder_point"}});
  EXPECT_THAT(levels_by_period(best, &Policy::reorder_point), testing::ElementsAre(1, 12, 3));
  EXPECT_LT(cost_of(best), best.current_cost.value());
  EXPECT_GE(cost_of(best), cost_of(optimize(scenario)));
}

// Under base stock the net stock is S less a Poisson count, whose mean is the rate over the last
// lead time. Here that falls from 3 to 0 through the second period, and the mean stock is an
// integral.
TEST(Seasons, APoissonRateGivesPalmsDistributionAtEachTime) {
  const Analysis analysis = analyze(
      season_shop({R"(demand.rate={"by_period": [3, 0]})", "supply.lead_time=1", base_stock(1)}));
  EXPECT_THAT(analysis.by_period.at(1).metrics.at(Metric::kOnHand),
              relatively_near(-std::expm1(-3.0) / 3, 1e-10));
  EXPECT_THAT(analysis.metrics.at(Metric::kFillRate),
              relatively_near(-std::expm1(-3.0) / 3, 1e-10));
  EXPECT_NEAR(analysis.by_period.at(0).metrics.at(Metric::kOrderRate), 3, 1e-10);
}

// With a life of one period, each order is a newsvendor's for the day that it arrives.
TEST(Seasons, TheNextOrderIsForTheDayThatItArrives) {
  const std::vector<double> means{5, 6, 7, 8, 9, 40, 2};
  for (int day = 0; day < 7; ++day) {
    const NextOrder order = next_order(
        season_shop({poisson_periods(means), "demand.quantity.date=2024-01-01",
                     fmt::format("today=2025-06-0{}", 2 + day), "supply.lead_time=1",
                     "shelf_life=1", "shortage=lost", R"(costs={"shortage": 9, "waste": 1})"}));
    const boost::math::poisson demand(means[(day + 1) % 7]);
    EXPECT_GE(cdf(demand, order.best.quantity), 0.9);
    EXPECT_LT(cdf(demand, order.best.quantity - 1), 0.9);
  }
}

TEST(Seasons, AYearAtAThousandAWeekIsProvenAtFullLength) {
  std::vector<double> means(52);
  for (std::size_t week = 0; week < 52; ++week)
    means[week] = 1000 + 600 * std::sin(0.1208 * static_cast<double>(week));
  const detail::WorkBudget budget(3e9);
  const Optimum best =
      optimize(season_shop({poisson_periods(means), "supply.lead_time=2", "costs.order=5000"}));
  EXPECT_EQ(best.optimality, Optimality::kProven);
  EXPECT_THAT(cost_of(best), relatively_near(detail_of(best.analysis, "cost_lower_bound"), 1e-7));
}

}  // namespace
}  // namespace stockproof::test
