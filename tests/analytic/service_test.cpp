#include <fmt/format.h>
#include <gmock/gmock.h>

#include <cmath>

#include "exact.hpp"
#include "stockproof/detail/special_functions.hpp"
#include "stockproof/next_order.hpp"

namespace stockproof::test {
namespace {

double cycle_service_of(const Scenario& scenario, const std::string& solver = {}) {
  return analyze(scenario, {solver}).metrics.at(Metric::kCycleService);
}

TEST(CycleService, IsTheChanceThatTheLeadTimeDemandIsWithinTheReorderPoint) {
  for (const char* solver : {"poisson", "compound-poisson", "renewal"})
    EXPECT_NEAR(cycle_service_of(store(), solver), 1 - detail::poisson_at_least(20, 21), 1e-10);
}

// A review orders only if there has been a demand since the last.
TEST(CycleService, CoversTheLeadTimeAndTheReviewPeriod) {
  const Scenario scenario = example("periodic", {"demand.quantity.mean=0.5", "supply.lead_time=2",
                                                 base_stock(3), "policy.review_period=2"});
  const auto within = [](double mean) { return 1 - detail::poisson_at_least(mean, 4); };
  const double quiet = std::exp(-1);
  EXPECT_NEAR(cycle_service_of(scenario), (within(2) - quiet * within(1)) / (1 - quiet), 1e-12);
}

// With one order at a time, no sale is lost if its exponential lead time ends before the third
// demand.
TEST(CycleService, CountsALostSaleOnceInItsCycle) {
  const Scenario scenario = store({R"(supply.lead_time={"type": "exponential", "mean": 0.1})",
                                   "shortage=lost", "policy.reorder_point=2"});
  EXPECT_NEAR(cycle_service_of(scenario), 1 - 1.0 / 8, 1e-10);
}

TEST(CycleService, IsLeftOutWhereDeliveriesCanCoincide) {
  const Scenario scenario = store(
      {ss_policy(1, 4),
       R"(supply={"production_time": {"type": "discrete", "values": [0, 0.1], "probabilities": [0.5, 0.5]}})"});
  EXPECT_FALSE(analyze(scenario).metrics.contains(Metric::kCycleService));
}

TEST(Packs, OnlyWidenTheWindowUnderUnitDemands) {
  expect_same_metrics(
      analyze(store({ss_policy(20, 23), "policy.min_order=11", "policy.order_multiple=5"})).metrics,
      analyze(store()).metrics, 1e-13);
}

// Base stock in packs orders the fewest that lift the position to its level, and so does (r,Q).
TEST(Packs, MakeBaseStockAPolicyOfBatchesAtAnyVolume) {
  const auto metrics = [](const std::string& policy) {
    return analyze(example("periodic",
                           {R"(demand.quantity={"type": "normal", "mean": 3000, "sd": 900})",
                            "supply.lead_time=2", policy}))
        .metrics;
  };
  expect_same_metrics(
      metrics(R"(policy={"type": "base_stock", "order_up_to": 9001, "order_multiple": 4000})"),
      metrics(R"(policy={"type": "rQ", "reorder_point": 9000, "order_quantity": 4000})"), 1e-9);
}

TEST(Packs, AreKeptByOptimize) {
  const Optimum optimum = optimize(store({"policy.min_order=40", "policy.order_multiple=12"}));
  EXPECT_EQ(optimum.policies[0].order_quantity, 48);
  EXPECT_EQ(optimum.policies[0].min_order, 40);
  for (const Alternative& row : optimum.table) EXPECT_EQ(row.policy.order_quantity.value() % 12, 0);
}

// Counting in threes changes nothing but the unit.
TEST(Packs, BoundTheOptimalTable) {
  const auto best = [](int unit) {
    return cost_of(optimize(example(
        "periodic-lost-sales",
        {fmt::format(R"(policy={{"type": "optimal", "order_multiple": {}}})", 2 * unit),
         fmt::format(
             R"(demand.quantity={{"type": "discrete", "values": [0, {}, {}], "probabilities": [0.3, 0.5, 0.2]}})",
             unit, 4 * unit)})));
  };
  EXPECT_NEAR(best(3), 3 * best(1), 1e-7);
}

TEST(Packs, LeaveNextOrderTheCheapestPermittedQuantity) {
  const NextOrder free = next_order(example("next-order"));
  const NextOrder packed = next_order(
      example("next-order", {base_stock(14), "policy.min_order=6", "policy.order_multiple=5"}));
  ASSERT_LT(free.outcomes[10].cost, free.outcomes[15].cost);
  EXPECT_EQ(packed.best.quantity, 10);
  EXPECT_NEAR(packed.best.cost, free.outcomes[10].cost, 1e-12);
  EXPECT_EQ(packed.policy_quantity, 10);
  EXPECT_EQ(packed.outcomes[1].quantity, 10);
  EXPECT_EQ(packed.outcomes[2].quantity, 15);
}

}  // namespace
}  // namespace stockproof::test
