#include <fmt/format.h>
#include <gmock/gmock.h>

#include "exact.hpp"

namespace stockproof::test {
namespace {

// From an independent calculation. Yalçın's thesis has 389.519 and 942.786.
TEST(Decay, GivesTheCorrectedCostsOfTheThesis) {
  EXPECT_NEAR(cost_of(example("decay")), 648.153, 5e-4);
  EXPECT_NEAR(cost_of(example("decay", {"policy.reorder_point=-5"})), 945.292, 5e-4);
}

// By hand from equations 3.7 to 3.9: levels -1, 0, 1 and 2 last 1, 1, 1/2 and 1/3.
TEST(Decay, GivesTheMomentsOfTheLevelAndTheCycle) {
  const Analysis analysis =
      analyze(example("decay", {"demand.rate=1", "shelf_life.mean=1", ss_policy(-2, 2)}),
              {.distribution = true});
  EXPECT_THAT(analysis.distribution.value().probabilities,
              testing::Pointwise(testing::DoubleEq(), {6.0 / 17, 6.0 / 17, 3.0 / 17, 2.0 / 17}));
  EXPECT_NEAR(detail_of(analysis, "mean_level"), 1.0 / 17, 1e-14);
  EXPECT_NEAR(detail_of(analysis, "level_variance"), 1 - 1.0 / 289, 1e-14);
  EXPECT_NEAR(detail_of(analysis, "mean_cycle"), 17.0 / 6, 1e-14);
  EXPECT_NEAR(detail_of(analysis, "cycle_variance"), 2 + 1.0 / 4 + 1.0 / 9, 1e-14);
}

TEST(Decay, TendsToStockThatKeeps) {
  const Scenario slow =
      example("decay", {"shelf_life.mean=1e12", "policy.reorder_point=-4", "costs.shortage=0.1"});
  Scenario lasting = slow;
  lasting.nodes[0].shelf_life.reset();
  expect_same_metrics(analyze(slow).metrics, analyze(lasting).metrics, 1e-6);
  EXPECT_NEAR(cost_of(optimize(slow)), cost_of(optimize(lasting)), 1e-7);
}

TEST(Decay, MatchesEnumerationWithAnyParameterHeld) {
  Dice dice(6);
  for (int trial = 0; trial < 40; ++trial) {
    const bool lost = dice.between(0, 3) == 0;
    const int low = dice.between(lost ? 0 : -6, 3);
    const bool batches = dice.between(0, 1) == 0;
    const std::string held =
        dice.pick({"", "reorder_point", batches ? "order_quantity" : "order_up_to"});
    const Scenario scenario = example(
        "decay",
        {"demand.rate=5", "shelf_life.mean=2", "costs.unit=2",
         "costs.shortage=" + dice.pick({"0", "4", "60"}),
         lost ? "shortage=lost" : "shortage=backorder",
         batches ? fmt::format(
                       R"(policy={{"type": "rQ", "reorder_point": {}, "order_quantity": 4}})", low)
                 : ss_policy(low, low + 4)});
    const double least =
        least_by_enumeration(scenario, lost ? -1 : -15, 20, [&](Quantity s, Quantity top) {
          return (held != "reorder_point" || s == low) &&
                 (held != "order_up_to" || top == low + 4) &&
                 (held != "order_quantity" || top - s == 4);
        });
    EXPECT_NEAR(cost_of(optimize(scenario, {held.empty() ? Changes{} : Changes{held}})), least,
                1e-9)
        << trial;
  }
}

// Equation 3.23: with no backorder cost, either nothing waits or everything should.
TEST(Decay, SaysWhenNoFiniteOptimumExists) {
  EXPECT_EQ(optimize(example("decay", {"costs.backorder=0"})).policies[0].reorder_point, -1);
  EXPECT_THAT(
      [] {
        optimize(example("decay", {"costs.backorder=0", "costs.shortage=1"}));
      },
      fails_with<NoAnswer>("no finite optimum"));
}

}  // namespace
}  // namespace stockproof::test
