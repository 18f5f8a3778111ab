#include <gmock/gmock.h>

#include <cmath>

#include "estimates.hpp"
#include "scenarios.hpp"

namespace stockproof::test {
namespace {

// Snyder and Shen's (r,Q) example.
TEST(Simulate, MatchesATextbookReorderQuantityCost) {
  const Simulation result =
      simulate(store({"demand.rate=1.5", "policy.reorder_point=3", "policy.order_quantity=5",
                      R"(costs={"holding": 20, "backorder": 150, "order": 100, "unit": 2})"}));
  expect_estimate(result, Metric::kCost, 107.9235806 + 2 * 1.5);
  expect_estimate(result, Metric::kOrderRate, 0.3);
}

// Palm's theorem: under base stock, the units in transit are Poisson for any independent lead
// times.
TEST(Simulate, LetsOrdersCross) {
  const Simulation result =
      simulate(store({"demand.rate=1", base_stock(1),
                      R"(supply.lead_time={"type": "lognormal", "mean": 2, "sd": 2})"}));
  expect_estimate(result, Metric::kOnHand, std::exp(-2));
  expect_estimate(result, Metric::kBackorders, 1 + std::exp(-2));
}

// Erlang's loss formula for 3 servers and a load of 2 gives 4/19.
TEST(Simulate, LosesSalesAsErlangsFormulaSays) {
  const Simulation result = simulate(store({"demand.rate=1", base_stock(3), "shortage=lost"}));
  expect_estimate(result, Metric::kFillRate, 15.0 / 19);
  expect_estimate(result, Metric::kOnHand, 3 - 2 * 15.0 / 19);
  EXPECT_EQ(result.metrics.at(Metric::kBackorders).mean, 0);
}

// An M/M/1/3 queue at load 2 is full with chance 8/15 and empty with chance 1/15.
TEST(Simulate, AllowsAnOverloadedMachineWithLostSales) {
  const Simulation result =
      simulate(store({base_stock(3), "shortage=lost", "run.precision=0.01",
                      R"(supply={"production_time": {"type": "exponential", "rate": 5}})"}));
  expect_estimate(result, Metric::kFillRate, 7.0 / 15);
  expect_estimate(result, Metric::kOrderRate, 10.0 / 15);
}

// The stock is uniform on -1 to 3. Only the demand that takes it from 0 to -1 has to wait.
TEST(Simulate, CountsADemandFilledAtItsOwnInstantAsServed) {
  for (const char* supply : {R"(supply={"lead_time": 0})", R"(supply={"production_time": 0})"}) {
    const Simulation result = simulate(store({supply, ss_policy(-2, 3)}));
    expect_estimate(result, Metric::kFillRate, 0.8);
    expect_estimate(result, Metric::kOnHand, 1.2);
  }
  const Simulation lost =
      simulate(store({"supply.lead_time=0", "demand.size=5", "shortage=lost", base_stock(2)}));
  EXPECT_EQ(lost.metrics.at(Metric::kFillRate).mean, 1);
  expect_estimate(lost, Metric::kOrderRate, 30);
}

// The position is uniform on 1 to Q, less 20 in transit. Replications that all start at the top
// stay in step for hundreds of cycles.
TEST(Simulate, IsNotBiasedByALongCycle) {
  const Simulation result = simulate(
      store({"policy.order_quantity=3001", "policy.reorder_point=100", "run.precision=0.01"}));
  expect_estimate(result, Metric::kOnHand, 100 + 1501 - 20);
}

// Each unit arrives at the very instant of its demand, though 0.1 + 0.1 + 0.1 is not 0.3 in binary.
TEST(Simulate, LetsADeliveryWinATieWithRegularDemand) {
  const Simulation result = simulate(store({R"(demand={"type": "renewal", "interarrival": 0.1})",
                                            "supply.lead_time=0.3", base_stock(3)}));
  EXPECT_EQ(result.metrics.at(Metric::kFillRate).mean, 1);
  EXPECT_EQ(result.metrics.at(Metric::kOnHand).mean, 0);
  EXPECT_EQ(result.diagnosis.ending, engine::StopReason::kComplete);
  expect_estimate(result, Metric::kOrderRate, 10);
}

TEST(Simulate, TreatsADelayOfZeroAsReorderQuantity) {
  const Changes plain{"demand.size=3", "policy.order_quantity=2", "run.horizon=100"};
  Changes delayed = plain;
  delayed.insert(delayed.end(), {"policy.type=QRT", "policy.delay=0"});
  EXPECT_EQ(simulate(store(delayed)).metrics.at(Metric::kCost).mean,
            simulate(store(plain)).metrics.at(Metric::kCost).mean);
}

TEST(Simulate, ForgetsAnyInitialStock) {
  for (const char* start :
       {"initial.on_hand=-5000", "initial.on_hand=5000", "initial.pipeline=[0, 5000]"}) {
    expect_estimate(simulate(store({start})), Metric::kOrderRate, 10.0 / 15);
  }
}

TEST(Simulate, AddsUpIndependentCopies) {
  const Simulation result = simulate(store({"count=3"}));
  expect_estimate(result, Metric::kOrderRate, 2);
  EXPECT_NEAR(3 * result.nodes.at(0).metrics.at(Metric::kCost).mean,
              result.metrics.at(Metric::kCost).mean, 1e-9);
}

TEST(Simulate, RepeatsItselfFromTheRunThatItReports) {
  const Simulation first = simulate(store(), {.threads = 3});
  Scenario again = store();
  again.run = {first.run.seed, first.run.horizon, first.run.warmup, first.run.stagger,
               first.run.replications};
  const Simulation second = simulate(again, {.threads = 1});
  for (const auto& [metric, estimate] : first.metrics) {
    EXPECT_EQ(second.metrics.at(metric).mean, estimate.mean) << name(metric);
    EXPECT_EQ(second.metrics.at(metric).half_width, estimate.half_width) << name(metric);
  }
}

TEST(Simulate, AimsAtStockWhenNothingIsPriced) {
  const Simulation result = simulate(store({"costs={}", "run.precision=0.002"}));
  const Estimate on_hand = result.metrics.at(Metric::kOnHand);
  EXPECT_LE(on_hand.half_width, 0.002 * on_hand.mean);
}

TEST(Simulate, SaysWhatItHasNotSeen) {
  const Simulation result = simulate(store(
      {"policy.reorder_point=200", "run.horizon=1000",
       R"(demand.size={"type": "discrete", "values": [1, 1e6], "probabilities": [0.999999999, 1e-9]})"}));
  EXPECT_THAT(result.notes, testing::Contains(testing::HasSubstr("rare large values")));
  EXPECT_THAT(result.notes, testing::Contains(testing::HasSubstr("No shortage was seen")));
}

TEST(Simulate, RefusesAtOnceWhatCouldNotFinish) {
  EXPECT_THAT([] { simulate(store({"run.horizon=1e12"})); }, fails_with<InputError>("run.horizon"));
  EXPECT_THAT([] { simulate(store({"supply.lead_time=1e12"})); },
              fails_with<InputError>("in transit"));
  EXPECT_THAT([] { simulate(store({"policy.reorder_point=null"})); },
              fails_with<InputError>("policy.reorder_point: is missing"));
}

}  // namespace
}  // namespace stockproof::test
