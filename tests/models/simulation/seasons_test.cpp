#include <fmt/format.h>

#include <array>

#include "scenarios.hpp"
#include "scratch.hpp"
#include "stockproof/detail/simulator.hpp"

namespace stockproof::test {
namespace {

using TimedRows = std::vector<std::pair<double, Quantity>>;

TimedRows rows_named(const Scenario& scenario, std::string_view event) {
  TimedRows rows;
  trace(scenario, 10'000, [&](const TraceRow& row) {
    // Times are moved in their eleventh digit to break ties.
    if (row.event == event) rows.emplace_back(std::round(row.time * 1e6) / 1e6, row.quantity);
  });
  return rows;
}

double total_of(const Scenario& scenario, Metric metric) {
  return simulate(scenario).metrics.at(metric).mean *
         scenario.nodes.front().planning_horizon.value();
}

// One unit a period, which is ordered again and comes two periods later.
TEST(Horizon, LeavesOutWhatHappensAtItsVeryEnd) {
  for (const char* shortcuts : {"run.shortcuts=true", "run.shortcuts=false"}) {
    const Scenario scenario =
        store({R"(demand={"type": "per_period", "quantity": 1})", base_stock(4),
               "initial.on_hand=4", "planning_horizon=4",
               R"(costs={"order": 100, "holding": 1, "salvage": 0.25})", shortcuts});
    // Orders at 1, 2 and 3 leave 3, 2, 1 and 1 on hand. Neither the delivery nor the order at 4
    // counts.
    EXPECT_NEAR(simulate(scenario).metrics.at(Metric::kTotalCost).mean, 300 + 7 - 0.25, 1e-9);
  }
}

// In binary, three times 0.7 is just below 2.1, and ten times 0.1 adds up to just below 1.
TEST(Horizon, LeavesOutAnEventThatRoundingPutsJustBeforeItsEnd) {
  const Scenario reviews =
      store({"policy.review_period=0.7", "planning_horizon=2.1", "costs.review=1"});
  EXPECT_NEAR(total_of(reviews, Metric::kReviewCost), 3, 1e-9);
  const Scenario demands =
      store({R"(demand={"type": "renewal", "interarrival": 0.1})", "planning_horizon=1"});
  EXPECT_EQ(rows_named(demands, "demand").size(), 9);
  EXPECT_NEAR(total_of(demands, Metric::kShortageRate), 9, 1e-9);
}

TEST(Horizon, CanRefundMoreThanItCosts) {
  const Simulation run =
      simulate(store({"planning_horizon=1", "initial.on_hand=1000", R"(costs={"salvage": 2})"}));
  const Estimate total = run.metrics.at(Metric::kTotalCost);
  EXPECT_NEAR(total.mean, -2 * (1000 - 10), 4 * total.standard_error);
}

TEST(Schedules, AContinuousReviewSeesANewLevelAtOnce) {
  const Scenario scenario = store(
      {R"(demand={"type": "renewal", "interarrival": 100})", "initial.on_hand=0", "run.horizon=6",
       R"(policy={"type": "base_stock", "order_up_to": {"by_period": [2, 1, 7], "length": 1.5}})"});
  EXPECT_EQ(rows_named(scenario, "order"), (TimedRows{{0, 2}, {3, 5}}));
}

TEST(Schedules, EachEventIsChargedAtTheCostOfItsOwnPeriod) {
  const Simulation run = simulate(store(
      {R"(demand={"type": "per_period", "quantity": {"by_period": [1, 5]}})", base_stock(6),
       "supply.lead_time=0",
       R"(costs={"holding": {"by_period": [10, 100]}, "unit": {"by_period": [1000, 10000]}})"}));
  // Period 0 replaces 5 units and keeps 5. Period 1 replaces 1 and keeps 1.
  EXPECT_NEAR(run.by_period.at(0).metrics.at(Metric::kCost).mean, 5050, 1e-6);
  EXPECT_NEAR(run.by_period.at(1).metrics.at(Metric::kCost).mean, 10'100, 1e-6);
  EXPECT_NEAR(run.metrics.at(Metric::kCost).mean, (5050 + 10'100) / 2.0, 1e-6);
}

TEST(Schedules, EveryKindOfDemandHasEachPeriodsMean) {
  const auto expect_means = [](const std::string& demand, const std::vector<double>& means) {
    const Simulation run =
        simulate(store({"demand=" + demand, "run.horizon=6000", "shortage=lost"}));
    for (std::size_t period = 0; period < means.size(); ++period) {
      const Estimate seen = run.by_period.at(period).demand;
      EXPECT_NEAR(seen.mean, means[period], 4 * seen.standard_error + 1e-9) << demand;
    }
  };
  expect_means(
      R"({"type": "poisson", "rate": {"by_period": [3, 0, 0.2], "length": 0.5}, "size": 2})",
      {6, 0, 0.4});
  expect_means(R"({"type": "poisson", "rate": {"by_period": [0.03, 0.01]}})", {0.03, 0.01});
  for (const double mean : {3.0, 300.0, 3e5}) {  // each has tables of another method
    expect_means(
        fmt::format(
            R"({{"type": "per_period", "quantity": {{"by_period": [0, {{"type": "negative_binomial", "mean": {}, "sd": {}}}, {{"type": "poisson", "mean": 2}}]}}}})",
            mean, mean * 0.7),
        {0, mean, 2});
  }
  expect_means(
      R"({"type": "per_period", "quantity": {"by_state": [1, {"by_period": [4, 10]}]}, "transitions": [[0.5, 0.5], [1, 0]]})",
      {2, 4});
}

TEST(Schedules, ARunCoversWholeCyclesAndSaysSo) {
  const Simulation run = simulate(example("platelets", {"run.horizon=100", "run.warmup=10"}));
  EXPECT_EQ(run.run.horizon, 105);
  EXPECT_EQ(run.run.warmup, 14);
  EXPECT_THAT(run.notes, testing::Contains(testing::HasSubstr("whole cycles of 7")));
  const engine::Plan chosen = simulate(example("platelets")).run;
  for (const double time : {chosen.warmup, chosen.stagger, chosen.horizon})
    EXPECT_EQ(std::fmod(time, 7), 0);
}

// Half of 9 cycles is no whole number of them, and the test for a steady state must allow for that.
TEST(Schedules, AnOddNumberOfCyclesIsNotTakenForADrift) {
  const Simulation run =
      simulate(example("platelets", {"run.horizon=63", "run.warmup=70", "run.replications=2000"}));
  EXPECT_TRUE(run.diagnosis.settled);
}

TEST(Schedules, ASurgeDoesNotMoveTheSeasons) {
  const Scenario scenario = store({R"(demand.rate={"by_period": [50, 0]})"});
  const detail::Simulator simulator(scenario);
  std::array<int, 10> by_period{};
  const TraceSink count = [&](const TraceRow& row) {
    by_period.at(static_cast<std::size_t>(row.time)) += row.event == "demand" ? 1 : 0;
  };
  simulator.start_general(1, 0, detail::Shock{detail::ShockKind::kDemandSurge, 2.5, 2, 9}, &count)
      ->advance(10, UINT64_MAX);
  for (std::size_t period = 0; period < by_period.size(); ++period) {
    const double mean = period % 2 == 1 ? 0 : period == 2 || period == 4 ? 250 : 50;
    EXPECT_NEAR(by_period[period], mean, 4 * std::sqrt(mean)) << period;
  }
}

// With no loss the projection is exact, so the stock after each delivery averages that day's
// target.
TEST(Schedules, AProjectedPolicyAllowsForTheDemandJustAhead) {
  for (const char* shortage : {"shortage=lost", "shortage=backorder"}) {
    const Simulation run = simulate(store(
        {R"(demand={"type": "per_period", "quantity": {"by_period": [{"type": "poisson", "mean": 4}, {"type": "poisson", "mean": 20}, {"type": "poisson", "mean": 9}]}})",
         R"(policy={"type": "projected", "target": {"by_period": [12, 9, 24]}})", shortage}));
    for (std::size_t day = 0; day < 3; ++day) {
      const auto& period = run.by_period.at((day + 2) % 3);
      const auto mean_of = [&](Metric metric) { return period.metrics.at(metric).mean; };
      const double sold = period.demand.mean -
                          (mean_of(Metric::kBackorders) > 0 ? 0 : mean_of(Metric::kShortageRate));
      // An order is rounded to a whole unit, and is never negative.
      EXPECT_NEAR(mean_of(Metric::kOnHand) - mean_of(Metric::kBackorders) + sold,
                  (std::array{12, 9, 24}[day]), 0.5)
          << shortage;
    }
  }
}

TEST(Schedules, StayAlignedWithADatedTraceAcrossAMissingDay) {
  const Scratch folder;
  const auto sales = folder.write(
      "sales.csv",
      "date,sold\n2024-01-04,1\n2024-01-05,\n2024-01-06,2\n2024-01-07,3\n2024-01-08,4\n");
  const Scenario scenario = store(
      {fmt::format(R"(demand={{"type": "trace", "file": "{}"}})", sales.string()),
       R"(policy={"type": "constant", "order_quantity": {"by_period": [1, 2, 3, 4, 5, 6, 7], "date": "2020-06-01"}})"});
  EXPECT_EQ(rows_named(scenario, "order"), (TimedRows{{0, 4}, {1, 5}, {2, 6}, {3, 7}, {4, 1}}));
  EXPECT_EQ(rows_named(scenario, "demand"), (TimedRows{{0, 1}, {1, 0}, {2, 2}, {3, 3}, {4, 4}}));
  EXPECT_THAT(simulate(scenario).notes,
              testing::Contains(testing::HasSubstr("no demand in 1 period")));
}

// A depot that is never short leaves its shops as they would be alone.
TEST(Schedules, EachNodeOfANetworkHasItsOwnPeriods) {
  const Simulation run = simulate(parse_scenario(R"({"nodes": [
      {"id": "depot", "supply": {"lead_time": 1}, "policy": {"type": "base_stock", "order_up_to": 100}},
      {"id": "shop", "count": 2, "supply": {"from": "depot", "lead_time": 1}, "shortage": "lost", "shelf_life": 1,
       "demand": {"type": "per_period", "quantity": {"by_period": [2, 6]}},
       "policy": {"type": "constant", "order_quantity": {"by_period": [3, 5]}}}]})"));
  const auto& shop = run.nodes.at(1).by_period;
  EXPECT_NEAR(shop.at(0).metrics.at(Metric::kWasteRate).mean, 3, 1e-9);
  EXPECT_NEAR(shop.at(1).metrics.at(Metric::kFillRate).mean, 0.5, 1e-9);
  EXPECT_NEAR(run.nodes.at(0).by_period.at(1).demand.mean, 10, 1e-9);
  EXPECT_NEAR(run.by_period.at(1).demand.mean, 12, 1e-9);
}

}  // namespace
}  // namespace stockproof::test
