#include "stockproof/search.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "estimates.hpp"
#include "exact.hpp"

namespace stockproof::test {
namespace {

SimulatedOptimum forced(const Scenario& scenario, std::vector<std::string> fixed = {},
                        std::optional<double> target = {}) {
  return std::get<SimulatedOptimum>(
      best_policy(scenario, {{std::move(fixed), "simulation"}, target}));
}

// The exact solvers are the independent method throughout.
void expect_near_optimum(const Scenario& scenario, const std::vector<std::string>& fixed = {}) {
  const SimulatedOptimum found = forced(scenario, fixed);
  const double cost = cost_of(with_policies(scenario, found.policies));
  EXPECT_LE(cost, 1.01 * cost_of(optimize(scenario, {fixed})));
  expect_estimate(found.simulation, Metric::kCost, cost);
  if (found.saving) {
    EXPECT_NEAR(found.saving->mean, cost_of(scenario) - cost,
                4 * found.saving->standard_error + 1e-9);
  }
}

TEST(SearchBySimulation, FindsTheBestBaseStock) {
  expect_near_optimum(store({base_stock(12), "run.precision=0.02"}));
}

TEST(SearchBySimulation, FullLengthFindsTheBestOfEachKindOfPolicy) {
  expect_near_optimum(store({"run.precision=0.01"}));
  expect_near_optimum(example("order-delay", {"policy.delay=0", "run.precision=0.01"}),
                      {"order_quantity"});
  expect_near_optimum(example("serial", {"run.precision=0.01", "run.max_events=4e7"}));
  expect_near_optimum(example(
      "mmpp", {R"(policy={"type": "dynamic_sS"})", "run.precision=0.01", "run.max_events=1e8"}));
}

// Veinott and Wagner's case has one valley for ordering each period, and a lower one for each
// second.
TEST(SearchBySimulation, FullLengthLooksBeyondTheNearestValley) {
  expect_near_optimum(
      store({R"(demand={"type": "per_period", "quantity": {"type": "poisson", "mean": 51}})",
             "supply.lead_time=0", "costs.order=64", ss_policy(45, 60), "run.precision=0.01"}));
}

TEST(SearchBySimulation, TakesOverWhereNoSolverAppliesAndIgnoresThreads) {
  const Scenario scenario = example("lost-sales", {"run.precision=0.03", "run.max_events=3e6"});
  const auto one = std::get<SimulatedOptimum>(best_policy(scenario, {}, {.threads = 1}));
  const auto three = std::get<SimulatedOptimum>(best_policy(scenario, {}, {.threads = 3}));
  EXPECT_EQ(one.simulation.metrics.at(Metric::kCost).mean,
            three.simulation.metrics.at(Metric::kCost).mean);
  EXPECT_THAT(one.simulation.notes, testing::Contains(testing::HasSubstr("no solver applies")));
}

double least_cost_with_service(Scenario scenario, double target) {
  Policy& policy = scenario.nodes.front().policy;
  const auto serves = [&](Quantity low, Quantity high) {
    policy.reorder_point = low;
    (policy.order_quantity ? policy.order_quantity : policy.order_up_to) =
        policy.order_quantity ? high - low : high;
    return analyze(scenario).metrics.at(Metric::kFillRate) >= target;
  };
  return least_by_enumeration(scenario, -3, 30, serves);
}

TEST(ServiceTarget, MatchesEnumerationAndIsProven) {
  for (const auto& [scenario, target] :
       {std::pair{store({"demand.rate=2"}), 0.99},
        {store({"demand.rate=2", "costs.backorder=0"}), 0.8},
        {store({"demand.rate=1", "costs.shortage=4", "costs.backorder=0"}), 0.93},
        {example("production-uniform"), 0.97}}) {
    const auto optimum = std::get<Optimum>(best_policy(scenario, {.min_fill_rate = target}));
    EXPECT_GE(optimum.analysis.metrics.at(Metric::kFillRate), target);
    EXPECT_NEAR(cost_of(optimum), least_cost_with_service(scenario, target), 1e-9) << target;
    EXPECT_EQ(optimum.optimality, Optimality::kProven);
  }
}

TEST(ServiceTarget, ChangesNothingIfTheOptimumMeetsIt) {
  EXPECT_EQ(cost_of(std::get<Optimum>(best_policy(store(), {.min_fill_rate = 0.5}))),
            cost_of(optimize(store())));
}

TEST(ServiceTarget, IsOnlyLocalInANetwork) {
  const auto optimum = std::get<Optimum>(best_policy(example("serial"), {.min_fill_rate = 0.99}));
  EXPECT_GE(optimum.analysis.metrics.at(Metric::kFillRate), 0.99);
  EXPECT_EQ(optimum.optimality, Optimality::kLocal);
}

TEST(ServiceTarget, FullLengthIsMetBySimulation) {
  const Scenario scenario = store({"costs.backorder=0", "run.max_events=1e8"});
  const Analysis found = analyze(with_policies(scenario, forced(scenario, {}, 0.95).policies));
  EXPECT_GE(found.metrics.at(Metric::kFillRate), 0.95);
  EXPECT_LE(found.metrics.at(Metric::kCost),
            1.01 * cost_of(std::get<Optimum>(best_policy(scenario, {.min_fill_rate = 0.95}))));
}

TEST(BestPolicy, SaysWhyThereIsNone) {
  EXPECT_THAT([] { forced(store({"costs.holding=0"})); },
              fails_with<NoAnswer>("no finite optimum"));
  EXPECT_THAT([] { forced(store({"costs.backorder=0"})); },
              fails_with<NoAnswer>("running short costs nothing"));
  EXPECT_THAT([] { best_policy(store(), {.min_fill_rate = 95}); },
              fails_with<InputError>("such as 0.95"));
  const Scenario slow = store(
      {R"(supply={"production_time": 0.2})", "shortage=lost", base_stock(5), "run.max_events=1e7"});
  EXPECT_THAT([&] { best_policy(slow, {.min_fill_rate = 0.9}); },
              fails_with<NoAnswer>("can meet only 0.5 of the demand"));
}

}  // namespace
}  // namespace stockproof::test
