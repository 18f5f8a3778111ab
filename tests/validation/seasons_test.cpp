#include <array>

#include "cross_check.hpp"
#include "random_seasons.hpp"
#include "scenarios.hpp"
#include "stockproof/validate.hpp"

namespace stockproof::test {
namespace {

TEST(Seasons, TheChainAndThePositionsAgreeInEveryPeriod) {
  RandomSeasons seasons(3);
  for (int trial = 0; trial < 25; ++trial) {
    const std::string text = seasons.positions();
    SCOPED_TRACE(text);
    const Scenario scenario = parse_scenario(text);
    if (text.find(R"("lead_time": 4)") != std::string::npos) continue;  // too many states
    const std::vector answers{analyze(scenario, {"seasonal"}),
                              analyze(scenario, {"seasonal-chain"})};
    EXPECT_LT(largest_difference(answers), 1e-8);
    for (std::size_t period = 0; period < answers.front().by_period.size(); ++period) {
      for (const auto& [metric, value] : answers.front().by_period[period].metrics)
        EXPECT_NEAR(answers.back().by_period[period].metrics.at(metric), value, 1e-8)
            << name(metric);
    }
  }
}

TEST(Seasons, AFaultInOnePeriodIsNamed) {
  const Scenario scenario = example("platelets");
  Analysis analysis = analyze(scenario);
  std::swap(analysis.by_period[1].metrics[Metric::kOnHand],
            analysis.by_period[2].metrics[Metric::kOnHand]);
  const Validation validation = compare(analysis, simulate(scenario));
  EXPECT_EQ(validation.verdict, Verdict::kDisagree);
  EXPECT_THAT(validation.reason, testing::EndsWith("on_hand of period 1, on_hand of period 2"));
}

// Some of their periods have stock or a backlog, or lack a shortage, in under one run of 100,000.
TEST(Seasons, WhatAPeriodRarelyHasRaisesNoAlarm) {
  for (
      const char* text : {
          R"({"demand": {"type": "poisson", "rate": {"by_period": [2.5, 0.3, 0]}}, "supply": {"lead_time": 1},
        "policy": {"type": "sS", "reorder_point": {"by_period": [3, -1]}, "order_up_to": {"by_period": [8, 5, 6, 4]},
                   "review_period": 0.5}, "costs": {"holding": 1}, "planning_horizon": 12})",
          R"({"demand": {"type": "per_period", "quantity": {"type": "poisson", "mean": 3}}, "supply": {"lead_time": 0},
        "policy": {"type": "constant", "order_quantity": {"by_period": [2, 0, 0, 0, 0, 0]}}, "shortage": "lost",
        "costs": {"holding": 1, "shortage": 1}, "planning_horizon": 6})",
          R"({"demand": {"type": "per_period", "quantity": {"by_period": [{"type": "poisson", "mean": 16}, 1]}},
        "supply": {"lead_time": 0}, "policy": {"type": "constant", "order_quantity": {"by_period": [2, 0]}},
        "shortage": "lost", "costs": {"holding": 1, "shortage": 1}, "planning_horizon": 2})"}) {
    Scenario scenario = parse_scenario(text, Changes{"run.precision=0.02"});
    const Analysis exact = analyze(scenario);
    for (scenario.run.seed = 1; scenario.run.seed <= 5; ++scenario.run.seed) {
      const Validation validation = compare(exact, simulate(scenario));
      EXPECT_EQ(validation.verdict, Verdict::kAgree) << validation.reason;
    }
  }
}

// Units cost nothing here, so only the rule for ties ends an order.
TEST(Seasons, MyopicBreaksTiesAlikeOnBothSides) {
  const Scenario scenario = parse_scenario(
      R"({"demand": {"type": "per_period", "quantity": {"type": "poisson", "mean": 2.5}}, "supply": {"lead_time": 1},
          "shelf_life": 1, "shortage": "lost", "policy": {"type": "myopic"},
          "costs": {"shortage": {"by_period": [1000, 0.001]}}})");
  const Simulation run = simulate(scenario);
  const Analysis exact = analyze(scenario);
  for (const int period : {0, 1})
    EXPECT_NEAR(run.by_period.at(period).ordered.mean, exact.by_period.at(period).ordered, 1e-9);
}

TEST(Seasons, AClaimedTotalIsChecked) {
  EXPECT_EQ(validate(example("season", {"claims.total_cost=11000.5"})).verdict, Verdict::kAgree);
  EXPECT_EQ(validate(example("season", {"claims.total_cost=11100"})).verdict, Verdict::kDisagree);
}

// Of 200 intervals at 95%, fewer than 178 hold the value with a chance of 2e-4.
TEST(Seasons, IntervalsHoldTheExactValuesOverManySeeds) {
  for (const char* name : {"platelets", "season"}) {
    Scenario scenario = example(name, {"run.precision=0.02"});
    const Analysis exact = analyze(scenario);
    std::array<int, 2> held{};
    int alarms = 0;
    for (scenario.run.seed = 1; scenario.run.seed <= 200; ++scenario.run.seed) {
      const Validation validation = compare(exact, simulate(scenario));
      const Simulation& run = validation.simulation;
      const auto holds = [](const auto& simulated, const auto& solved) {
        const Estimate cost = simulated.metrics.at(Metric::kCost);
        return std::abs(cost.mean - solved.metrics.at(Metric::kCost)) <= cost.half_width ? 1 : 0;
      };
      held[0] += holds(run, exact);
      held[1] += holds(run.by_period[5], exact.by_period[5]);
      alarms += validation.verdict == Verdict::kDisagree ? 1 : 0;
    }
    EXPECT_THAT(held, testing::Each(testing::Ge(178))) << name;
    EXPECT_LE(alarms, 2) << name;
  }
}

}  // namespace
}  // namespace stockproof::test
