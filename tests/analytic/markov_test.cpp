#include <fmt/format.h>
#include <gmock/gmock.h>

#include "cross_check.hpp"
#include "exact.hpp"
#include "random_scenarios.hpp"

namespace stockproof::test {
namespace {

const std::string kCrossing = R"(supply.lead_time={"type": "exponential", "mean": 2})";

// From an independent calculation.
TEST(Markov, GivesTheReferenceCosts) {
  const std::string costs =
      R"(costs={"holding": 1, "backorder": 6, "shortage": 4, "order": 25, "waste": 3})";
  EXPECT_NEAR(cost_of(store({costs, "demand.rate=4",
                             R"(supply.lead_time={"type": "exponential", "mean": 1.5})",
                             "shortage=lost", "policy.reorder_point=5", "policy.order_quantity=12",
                             R"(shelf_life={"type": "exponential", "mean": 5})"})),
              21.55130166, 1e-7);
  EXPECT_NEAR(
      cost_of(example(
          "markov", {costs, R"(supply={"production_time": {"type": "exponential", "mean": 0.15}})",
                     "shortage=backorder", ss_policy(3, 14)})),
      14.47994950, 1e-7);
}

// Palm's theorem, and Erlang's loss formula for 3 servers and a load of 2.
TEST(Markov, IsInsensitiveToTheLeadTimesShapeUnderBaseStock) {
  const std::string lead_time =
      R"(supply.lead_time={"type": "phase_type", "initial": [0.5, 0.5], "generator": [[-0.5, 0.25], [0, -0.75]]})";
  const Analysis analysis = analyze(store({"demand.rate=1", base_stock(3), lead_time}));
  expect_same_metrics(analysis.metrics, analyze(store({"demand.rate=1", base_stock(3)})).metrics,
                      1e-9);
  EXPECT_LT(detail_of(analysis, "truncation_error"), 1e-9);
  EXPECT_LT(detail_of(analysis, "residual"), 1e-12);
  EXPECT_NEAR(analyze(store({"demand.rate=1", base_stock(3), lead_time, "shortage=lost"}))
                  .metrics.at(Metric::kFillRate),
              15.0 / 19, 1e-12);
}

// Little's law: with no stock, each unit waits out the lead time (0.7) and, in 1 case of 17, an
// outage (0.5). The chain is large enough for rounding to limit the iteration.
TEST(Markov, SettlesAtTheLimitOfRounding) {
  const Scenario scenario = store(
      {base_stock(0), "demand.rate=1",
       R"(demand.size={"type": "discrete", "values": [0, 1, 2], "probabilities": [0.3, 0.4, 0.3]})",
       R"(supply.lead_time={"type": "phase_type", "initial": [0.5, 0.5], "generator":
            [[-1.4285714285714286, 0.7142857142857143], [0, -2.142857142857143]]})",
       R"(supply.outages={"uptime": {"type": "exponential", "mean": 8},
                          "downtime": {"type": "exponential", "mean": 0.5}})"});
  EXPECT_NEAR(analyze(scenario).metrics.at(Metric::kBackorders), 0.7 + 0.5 / 17, 1e-9);
}

TEST(Markov, GrowsItsChainToCoverALongBacklog) {
  const Scenario scenario =
      store({ss_policy(10, 500),
             R"(supply={"production_time": {"type": "exponential", "mean": 0.0995}})"});
  expect_same_metrics(analyze(scenario, {"markov"}).metrics,
                      analyze(scenario, {"production"}).metrics, 1e-8);
}

// Very fast switching is Poisson at the mean rate, and very slow switching is the mean of two
// systems.
TEST(Markov, SolvesStiffRates) {
  const auto switching = [](const std::string& rate) {
    return cost_of(store(
        {kCrossing,
         fmt::format(
             R"(demand={{"type": "mmpp", "rates": [1, 20], "generator": [[-{0}, {0}], [{0}, -{0}]]}})",
             rate)}));
  };
  const auto steady = [](const std::string& rate) {
    return cost_of(store({kCrossing, "demand.rate=" + rate}));
  };
  EXPECT_THAT(switching("1e7"), relatively_near(steady("10.5"), 1e-6));
  EXPECT_THAT(switching("1e-8"), relatively_near((steady("1") + steady("20")) / 2, 1e-6));
}

TEST(Markov, SaysWhenTheLongRunDependsOnTheStart) {
  EXPECT_THAT(
      [] {
        analyze(
            store({kCrossing, "policy.order_quantity=4",
                   R"(demand={"type": "map", "d0": [[-1, 0], [0, -5]], "d1": [[0, 1], [5, 0]]})"}));
      },
      fails_with<NoAnswer>("several closed classes"));
}

TEST(Markov, GivesTheSameStockDistributionAsTheDecaySolver) {
  const auto distribution = [](const char* solver) {
    return analyze(example("decay"), {solver, true}).distribution.value();
  };
  EXPECT_EQ(distribution("markov").lowest, distribution("decay").lowest);
  EXPECT_THAT(distribution("markov").probabilities,
              testing::Pointwise(testing::DoubleNear(1e-12), distribution("decay").probabilities));
}

TEST(Markov, ItsSearchFindsWhatEnumerationAndProofsDo) {
  const Scenario scenario = example("markov", {ss_policy(1, 2), "supply.production_time.shape=1"});
  EXPECT_NEAR(cost_of(optimize(scenario)),
              least_by_enumeration(scenario, 0, 18, [](Quantity, Quantity) { return true; }), 1e-9);
  EXPECT_NEAR(cost_of(optimize(example("decay"), {.solver = "markov"})),
              cost_of(optimize(example("decay"))), 1e-8);
  const Scenario bursty = example("mmpp", {"supply.lead_time=0"});
  EXPECT_NEAR(cost_of(optimize(bursty, {.solver = "markov"})), cost_of(optimize(bursty)), 1e-8);
}

TEST(CrossCheck, SolversAgreeWhereverTwoApply) {
  RandomScenarios generator(11);
  int compared = 0;
  for (int i = 0; i < 10 * RandomScenarios::kFamilies; ++i) {
    const std::string text =
        generator.next(i % 11 < 10 ? i % 11 : 15);  // the others have one solver
    const std::vector<Analysis> answers = exact_answers(parse_scenario(text));
    ASSERT_FALSE(answers.empty()) << text;
    EXPECT_LT(largest_difference(answers), 1e-7) << text;
    compared += answers.size() > 1 ? 1 : 0;
  }
  EXPECT_GT(compared, 30);
}

}  // namespace
}  // namespace stockproof::test
