#include <fmt/format.h>
#include <gmock/gmock.h>

#include <cmath>

#include "exact.hpp"
#include "stockproof/detail/special_functions.hpp"

namespace stockproof::test {
namespace {

// Snyder and Shen, Fundamentals of Supply Chain Theory, as quoted in stockpyl's tests.
TEST(Poisson, ReproducesSnyderAndShensExample) {
  const Scenario scenario =
      store({"demand.rate=1.5", "policy.reorder_point=8", "policy.order_quantity=12",
             R"(costs={"holding": 20, "backorder": 150, "order": 100})"});
  const Optimum optimum = optimize(scenario);
  EXPECT_EQ(optimum.policies[0].reorder_point, 3);
  EXPECT_EQ(optimum.policies[0].order_quantity, 5);
  EXPECT_EQ(optimum.optimality, Optimality::kProven);
  EXPECT_NEAR(cost_of(optimum), 107.9235806331498, 1e-9);
  EXPECT_NEAR(optimum.current_cost.value(), 242.5281637662021, 1e-9);
}

// Hadley and Whitin's loss function, from the incomplete gamma function.
TEST(Poisson, MatchesTheLossFunctionAtALeadTimeDemandOf100000) {
  const auto at_least = [](double n) { return detail::poisson_at_least(1e5, n); };
  const Scenario scenario = store({"demand.rate=50000", base_stock(100'500)});
  const Metrics<double> metrics = analyze(scenario).metrics;
  EXPECT_THAT(metrics.at(Metric::kBackorders),
              relatively_near(1e5 * at_least(100'500) - 100'500 * at_least(100'501), 1e-8));
  EXPECT_NEAR(metrics.at(Metric::kFillRate), 1 - at_least(100'500), 1e-11);

  const auto best = static_cast<double>(optimize(scenario).policies[0].order_up_to.value());
  EXPECT_GT(at_least(best), 0.1);
  EXPECT_LE(at_least(best + 1), 0.1);
}

// By hand: the stock is uniform on -1 to 3, and one demand in five waits.
TEST(Poisson, CountsADemandFilledByItsOwnOrderAsServed) {
  expect_same_metrics(
      analyze(store({"supply.lead_time=0", ss_policy(-2, 3)})).metrics,
      {{Metric::kOnHand, 1.2}, {Metric::kBackorders, 0.2}, {Metric::kFillRate, 0.8}}, 1e-12);
}

TEST(Poisson, CostsTheLargestPoliciesAtOnce) {
  const Scenario scenario = store({"policy.reorder_point=1000", "policy.order_quantity=1e9"});
  EXPECT_THAT(analyze(scenario).metrics.at(Metric::kOnHand), relatively_near(5e8 + 980.5, 1e-13));
}

TEST(CompoundPoisson, AgreesWithTheUnitSolverOnUnitSizes) {
  for (const Changes& changes : {Changes{}, Changes{"demand.rate=2000", ss_policy(3990, 4100)},
                                 Changes{"supply.lead_time=0", ss_policy(-3, 4)}}) {
    expect_same_metrics(analyze(store(changes), {"compound-poisson"}).metrics,
                        analyze(store(changes), {"poisson"}).metrics, 1e-9);
  }
}

// Counting in threes changes nothing but the unit.
TEST(CompoundPoisson, ScalesWithAConstantSize) {
  const Metrics<double> units = analyze(store()).metrics;
  const Analysis threes =
      analyze(store({"demand.size=3", "policy.reorder_point=60", "policy.order_quantity=45"}));
  expect_same_metrics(threes.metrics,
                      {{Metric::kOnHand, 3 * units.at(Metric::kOnHand)},
                       {Metric::kOrderRate, units.at(Metric::kOrderRate)},
                       {Metric::kFillRate, units.at(Metric::kFillRate)}},
                      1e-10);
  EXPECT_THAT(threes.notes, testing::ElementsAre(testing::HasSubstr("initial stock")));
}

// With sizes geometric from 1, each level below S is visited with chance 1 / mean size.
TEST(CompoundPoisson, OrdersAsTheGeometricRenewalFunctionSays) {
  EXPECT_NEAR(analyze(example("demand-sizes")).metrics.at(Metric::kOrderRate), 3 / (1 + 29.0 / 4),
              1e-12);
}

// Under base stock the mean net stock is S less the mean lead-time demand, whatever the tail.
TEST(CompoundPoisson, KeepsTheMeanOfATailTooLongToList) {
  const Metrics<double> metrics =
      analyze(store({R"(demand.size={"type": "lognormal", "mean": 200, "sd": 400})",
                     base_stock(300), "supply.lead_time=0.1"}))
          .metrics;
  EXPECT_NEAR(metrics.at(Metric::kOnHand) - metrics.at(Metric::kBackorders), 100, 1e-4);
}

TEST(Solvers, SayWhichAssumptionRulesEachOut) {
  EXPECT_THAT([] { analyze(example("production", {"shortage=lost"})); },
              fails_with<NoAnswer>("production needs backorders"));
  EXPECT_THAT([] { analyze(store(), {"production"}); },
              fails_with<NoAnswer>("needs a production machine"));
  EXPECT_THAT([] { analyze(store(), {"poison"}); },
              fails_with<InputError>("did you mean \"poisson\""));
}

}  // namespace
}  // namespace stockproof::test
