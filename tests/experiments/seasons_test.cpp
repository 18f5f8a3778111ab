// Searches, fits, stress tests and sweeps of scenarios that vary by period.

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <cmath>
#include <nlohmann/json.hpp>
#include <numbers>

#include "estimates.hpp"
#include "exact.hpp"
#include "stockproof/fit.hpp"
#include "stockproof/search.hpp"
#include "stockproof/stress.hpp"
#include "stockproof/sweep.hpp"
#include "stockproof/trace.hpp"

namespace stockproof::test {
namespace {

std::string counts_by_period(const std::vector<double>& means) {
  nlohmann::json list;
  for (const double mean : means) list.push_back({{"type", "poisson"}, {"mean", mean}});
  return R"(demand={"type": "per_period", "quantity": {"by_period": )" + list.dump() + "}}";
}

const std::vector<double> kWeekMeans{10, 11, 12, 13, 19, 30, 15};

Changes weekly_shop(const Changes& more) {
  Changes changes{counts_by_period(kWeekMeans), "supply.lead_time=1", base_stock(45),
                  R"(costs={"holding": 1, "backorder": 9})"};
  changes.insert(changes.end(), more.begin(), more.end());
  return changes;
}

double exact_cost_of(const Scenario& scenario, const SearchOptions& options) {
  return cost_of(with_policies(scenario, policies_of(best_policy(scenario, options))));
}

// The dynamic program is the independent method.
TEST(SearchByPeriod, FullLengthSimulationComesCloseToTheDynamicProgram) {
  for (const Changes& changes : {Changes{}, Changes{"planning_horizon=14", "initial.on_hand=25"},
                                 Changes{"policy={\"type\": \"sS\"}", "costs.order=60"}}) {
    const Scenario scenario = store(weekly_shop(changes));
    const Optimum exact = optimize(scenario);
    EXPECT_EQ(exact.optimality, Optimality::kProven);
    EXPECT_LE(exact_cost_of(scenario, {{{}, "simulation"}}), 1.01 * cost_of(exact));
  }
}

TEST(SearchByPeriod, StaticFindsTheBestSingleLevel) {
  const Scenario scenario = store(weekly_shop({}));
  double least = INFINITY;
  for (Quantity level = 20; level <= 70; ++level)
    least = std::min(least, cost_of(store(weekly_shop({base_stock(level)}))));
  const BestPolicy best = best_policy(scenario, {{{}, "static"}});
  EXPECT_TRUE(policies_of(best).front().schedule.empty());
  EXPECT_NEAR(cost_of(with_policies(scenario, policies_of(best))), least, 1e-9);
  EXPECT_LT(cost_of(optimize(scenario)), 0.7 * least);
}

TEST(SearchByPeriod, MeetsATargetWithALevelForEachPeriod) {
  const Scenario scenario = store(weekly_shop({"costs.backorder=0"}));
  const SearchOptions target{.min_fill_rate = 0.98};
  const Scenario found = with_policies(scenario, policies_of(best_policy(scenario, target)));
  EXPECT_GE(analyze(found).metrics.at(Metric::kFillRate), 0.98);
  EXPECT_LT(cost_of(found), exact_cost_of(scenario, {{{}, "static"}, 0.98}));
}

// With the depot's levels out of step with its shop's orders, constant levels would be cheaper.
TEST(SearchByPeriod, FullLengthADepotFollowsTheOrdersOfItsShop) {
  nlohmann::json network = nlohmann::json::parse(R"({"run": {"max_events": 2e7}, "nodes": [
      {"id": "depot", "supply": {"lead_time": 4}, "policy": {"type": "base_stock", "review_period": 1},
       "costs": {"holding": 0.5}},
      {"id": "shop", "demand": {"type": "per_period"}, "supply": {"from": "depot", "lead_time": 1},
       "policy": {"type": "base_stock"}, "costs": {"holding": 1, "backorder": 15}}]})");
  for (const double mean : kWeekMeans)
    network["nodes"][1]["demand"]["quantity"]["by_period"].push_back(30 * mean);
  // Demand is known, so the best schedules hold no stock and cost nothing.
  const auto cost_by = [&](const char* method) {
    return std::get<SimulatedOptimum>(best_policy(parse_scenario(network.dump()), {{{}, method}}))
        .simulation.metrics.at(Metric::kCost)
        .mean;
  };
  EXPECT_LT(cost_by(""), 0.5 * cost_by("static"));
}

constexpr double kMonday = 19'723;  // 1 January 2024

History dated_history(const std::vector<double>& means, int days) {
  std::vector<double> sold;
  trace(store({counts_by_period(means), fmt::format("run.horizon={}", days)}), 1'000'000,
        [&](const TraceRow& row) {
          if (row.event == "demand") sold.push_back(static_cast<double>(row.quantity));
        });
  History history = history_of_periods(sold);
  history.time_unit = "day";
  history.first_day = kMonday;
  history.first_weekday = 0;
  return history;
}

TEST(FitPatterns, RecoversWeekdaysTiedToTheCalendar) {
  History history = dated_history(kWeekMeans, 700);
  history.first_day = kMonday + 2;  // so the busiest day, the sixth, is a Monday
  history.first_weekday = 2;
  const Fit found = fit(history);
  ASSERT_EQ(found.models.at(0).name, "weekday");
  EXPECT_THAT(found.warnings, testing::IsEmpty());
  const Analysis analysis = analyze(store(weekly_shop({"demand=" + found.models[0].demand})));
  ASSERT_EQ(analysis.by_period.size(), 7);
  for (std::size_t day = 0; day < 7; ++day) {  // a fitted week starts on Monday
    const double mean = kWeekMeans[(day + 5) % 7];
    EXPECT_NEAR(analysis.by_period[day].demand, mean, 4 * std::sqrt(mean / 100));
  }
}

TEST(FitPatterns, RecoversAYear) {
  std::vector<double> means(365);
  for (std::size_t day = 0; day < means.size(); ++day)
    means[day] = 20 + 8 * std::sin(2 * std::numbers::pi * static_cast<double>(day) / 365);
  const Fit found = fit(dated_history(means, 1095));
  ASSERT_EQ(found.models.at(0).name, "yearly");
  const auto [low, high] = std::ranges::minmax(found.models[0].means);
  // Three coefficients from 1,095 counts give a peak with a variance of 3 times its mean / 1095.
  EXPECT_NEAR(high, 28, 4 * std::sqrt(3 * 28 / 1095.0));
  EXPECT_NEAR(low, 12, 4 * std::sqrt(3 * 20 / 1095.0));
}

TEST(FitPatterns, FindsNoneInSteadyOrGrowingDemand) {
  std::vector<double> growing(800);
  for (std::size_t day = 0; day < growing.size(); ++day)
    growing[day] = 10 + static_cast<double>(day) / 40;
  for (const std::vector<double>& means : {std::vector{20.0}, growing}) {
    for (const FittedModel& model : fit(dated_history(means, 800)).models)
      EXPECT_THAT(model.demand, testing::Not(testing::HasSubstr("by_period"))) << model.name;
  }
}

const char* const kWeekLevels = R"(policy.order_up_to={"by_period": [27, 29, 31, 39, 58, 54, 32]})";

Stress stressed_week(const std::string& plan, Changes changes = {}) {
  changes.insert(changes.end(), {kWeekLevels, "stress=" + plan, "run.precision=0.02"});
  return stress(example_document("reorder-quantity", weekly_shop(changes)));
}

TEST(StressPatterns, MoveAndStretchDemandButNotThePolicy) {
  const Stress result = stressed_week(R"({"paths": 100, "shocks": {}, "variants": {
      "early": {"pattern_shift": -2}, "flat": {"scale": {"pattern_strength": 0.5}}}})");
  const auto expect_as = [&](std::size_t variant, const std::vector<double>& means) {
    expect_estimate(result.variants.at(variant).trials.at(0).metrics, Metric::kCost,
                    cost_of(store(weekly_shop({kWeekLevels, counts_by_period(means)}))));
  };
  expect_as(1, {12, 13, 19, 30, 15, 10, 11});
  std::vector<double> halved = kWeekMeans;
  for (double& mean : halved) mean = (mean + 110 / 7.0) / 2;
  expect_as(2, halved);
}

TEST(StressPatterns, FindHowEarlyAPeakMayCome) {
  const auto fill_rate = [](const std::vector<double>& means) {
    return analyze(store(weekly_shop({kWeekLevels, counts_by_period(means)})))
        .metrics.at(Metric::kFillRate);
  };
  const double limit =
      (fill_rate({11, 12, 13, 19, 30, 15, 10}) + fill_rate({12, 13, 19, 30, 15, 10, 11})) / 2;
  const Stress result = stressed_week(fmt::format(
      R"({{"paths": 100, "shocks": {{}}, "variants": {{}}, "breaking_points":
          {{"q": {{"vary": "pattern_shift", "from": 0, "to": -3, "below": {}}}}}}})",
      limit));
  const BreakingPoint& point = result.breaking_points.at(0).points.at(0);
  EXPECT_EQ(point.status, Breaking::kFound);
  EXPECT_LT(point.at.value, -1);
  EXPECT_GE(point.at.value, -2);
}

TEST(StressPatterns, TakeTheRiskOfASeasonOverTheSeason) {
  const Changes season{"planning_horizon=10", "initial.on_hand=20"};
  const Stress result = stressed_week(R"({"paths": 2000, "variants": {}})", season);
  EXPECT_EQ(result.risk_horizon, 10);
  Changes changes = season;
  changes.emplace_back(kWeekLevels);
  const IntervalEstimate mean = result.variants.at(0).trials.at(0).risk.mean;
  // A 95% interval is two standard errors either way, so this allows four.
  EXPECT_NEAR(mean.value, 10 * cost_of(store(weekly_shop(changes))), mean.high - mean.low);
}

TEST(SweepOfSeasons, VariesOneEntryAndGivesTheTotal) {
  const Changes season{"planning_horizon=7", "initial.on_hand=20", kWeekLevels};
  Changes changes = season;
  changes.emplace_back(R"(sweep={"policy.order_up_to.by_period.4": [40, 70]})");
  std::vector<double> totals;
  sweep(example_document("reorder-quantity", weekly_shop(changes)), {Task::kAnalyze},
        [&](const Row& row, const SweepSummary& so_far) {
          totals.push_back(std::get<double>(so_far.cell(row, "total_cost")));
        });
  changes.back() = R"(policy.order_up_to.by_period=[27, 29, 31, 39, 70, 54, 32])";
  ASSERT_EQ(totals.size(), 2);
  EXPECT_NEAR(totals[1], 7 * cost_of(store(weekly_shop(changes))), 1e-9);
  EXPECT_NE(totals[0], totals[1]);
}

}  // namespace
}  // namespace stockproof::test
