#include <gmock/gmock.h>

#include <cmath>

#include "estimates.hpp"
#include "scenarios.hpp"

namespace stockproof::test {
namespace {

double poisson_at_most(double mean, int count) {
  return cdf({dist::Poisson{mean}}, count);
}

double cycle_service_of(const Scenario& scenario) {
  return simulate(scenario).metrics.at(Metric::kCycleService).mean;
}

// With lost sales, one order is outstanding at a time, as the batch is above the reorder point.
TEST(CycleService, IsTheChanceThatTheReorderPointCoversTheLeadTime) {
  for (const char* shortage : {"shortage=backorder", "shortage=lost"}) {
    expect_estimate(simulate(store({shortage, "policy.order_quantity=25"})), Metric::kCycleService,
                    poisson_at_most(20, 20));
  }
}

TEST(CycleService, IsTheChanceThatBaseStockCoversTheLeadTimeAndAReviewPeriod) {
  expect_estimate(simulate(example("periodic-lost-sales", {"shortage=backorder", base_stock(50),
                                                           "policy.review_period=7"})),
                  Metric::kCycleService, poisson_at_most(5 * (2 + 7), 50));
}

// A departure from an M/M/1 queue at load 0.8 leaves at least 4 behind with chance 0.8^4.
TEST(CycleService, CountsEachUnitFromAMachine) {
  expect_estimate(
      simulate(store({base_stock(4), "run.precision=0.02",
                      R"(supply={"production_time": {"type": "exponential", "mean": 0.08}})"})),
      Metric::kCycleService, 1 - std::pow(0.8, 4));
}

// Two shipments come at time 1 and find a backlog, which the first clears. One more comes at 2.
TEST(CycleService, CountsTheShipmentsOfOneInstantAsOneDelivery) {
  EXPECT_EQ(
      cycle_service_of(example("periodic-lost-sales",
                               {"shortage=backorder", "demand.quantity=2", "supply.lead_time=1",
                                base_stock(12), R"(initial={"on_hand": 0, "pipeline": [10]})",
                                R"(run={"horizon": 3, "replications": 1})"})),
      0.5);
}

TEST(CycleService, OfARunWithNoDeliverySaysWhetherAnythingWasShort) {
  const std::string run = R"(run={"horizon": 1.5, "replications": 2})";
  EXPECT_EQ(cycle_service_of(store({run, "initial.on_hand=100"})), 1);
  EXPECT_EQ(cycle_service_of(store({run, "initial.on_hand=0", "shortage=lost"})), 0);
}

// The depot is never short, so the shops are independent. They have 2 and 1 deliveries in a unit
// of time.
TEST(CycleService, OfTheSystemWeighsTheNodesThatHaveCustomersByTheirDeliveries) {
  const Simulation result = simulate(parse_scenario(R"({"nodes": [
      {"id": "depot", "supply": {"lead_time": 1}, "policy": {"type": "base_stock", "order_up_to": 99}},
      {"id": "a", "count": 2, "demand": {"type": "poisson", "rate": 1},
       "supply": {"lead_time": 2, "from": "depot"}, "policy": {"type": "base_stock", "order_up_to": 2}},
      {"id": "b", "demand": {"type": "poisson", "rate": 5}, "supply": {"lead_time": 1, "from": "depot"},
       "policy": {"type": "rQ", "reorder_point": 7, "order_quantity": 5}}]})"));
  expect_estimate(result, Metric::kCycleService,
                  (2 * poisson_at_most(2, 1) + poisson_at_most(5, 7)) / 3);
  EXPECT_EQ(result.nodes.front().metrics.at(Metric::kCycleService).mean, 1);
}

}  // namespace
}  // namespace stockproof::test
