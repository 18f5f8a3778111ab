#include "stockproof/search.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "estimates.hpp"
#include "exact.hpp"

namespace stockproof::test {
namespace {

SimulatedOptimum forced(const Scenario& scenario, std::vector<std::string> fixed = {}) {
  return std::get<SimulatedOptimum>(best_policy(scenario, {{std::move(fixed), "simulation"}}));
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

SimulatedOptimum expect_policy_within(const Scenario& scenario, double share) {
  SimulatedOptimum found = forced(scenario);
  EXPECT_LE(cost_of(with_policies(scenario, found.policies)),
            (1 + share) * cost_of(optimize(scenario)));
  return found;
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

// Pollaczek and Khinchine's queue, in the production solver. A path here forgets its start only
// after thousands of units, so the search has to rely on its first guess.
TEST(SearchBySimulation, FullLengthIsWithinOnePercentNearFullLoad) {
  expect_policy_within(example("production", {"demand.rate=0.181481"}), 0.01);
  expect_policy_within(store({"demand.rate=0.98", R"(supply={"production_time": 1})",
                              "costs.backorder=30", "costs.order=500", R"(policy={"type": "sS"})"}),
                       0.01);
}

// Federgruen and Zheng's search. The second item has 7 million customers in a lead time.
TEST(SearchBySimulation, FullLengthTakesCustomersInGroupsAtLargeVolumes) {
  for (const char* rate : {"demand.rate=5000", "demand.rate=500000"}) {
    const Scenario scenario = store({rate, "supply.lead_time=14", R"(policy={"type": "rQ"})",
                                     R"(costs={"holding": 0.02, "backorder": 0.5, "order": 200})"});
    const SimulatedOptimum found = expect_policy_within(scenario, 0.003);
    EXPECT_EQ(found.approximate, arrival_rate(scenario.nodes.front().demand) > 1e5);
    EXPECT_THAT(found.simulation.notes, testing::Contains(testing::HasSubstr("in groups")));
    const Analysis exact = analyze(with_policies(scenario, found.policies));
    for (const Metric metric : {Metric::kCost, Metric::kOrderRate, Metric::kFillRate})
      expect_estimate(found.simulation, metric, exact.metrics.at(metric));
    EXPECT_LT(found.events, 500'000'000U);
  }
}

// The production solver is the independent method. A cycle here has 40,000 units.
TEST(SearchBySimulation, FullLengthTakesAMachinesUnitsInLumps) {
  const Scenario scenario = store(
      {"demand.rate=5000", R"(supply={"production_time": 1.6e-4, "setup_time": 0.5})",
       R"(policy={"type": "sS"})", R"(costs={"holding": 0.05, "backorder": 1, "order": 2500})"});
  const SimulatedOptimum found = expect_policy_within(scenario, 0.003);
  EXPECT_THAT(found.simulation.notes, testing::Contains(testing::HasSubstr("in lumps")));
  const double exact = cost_of(with_policies(scenario, found.policies));
  EXPECT_NEAR(found.simulation.metrics.at(Metric::kCost).mean, exact, 0.01 * exact);
}

// The decay solver is the independent method.
TEST(SearchBySimulation, FullLengthTakesDecayingUnitsInLumps) {
  const Scenario scenario = example("decay", {"demand.rate=20000", "costs.order=2e5"});
  EXPECT_THAT(expect_policy_within(scenario, 0.003).simulation.notes,
              testing::Contains(testing::HasSubstr("in lumps")));
}

// The approximate model knows nothing of waste, and its policy of (30, 49) costs 2.07. A search
// with 12 times the work finds (26, 41), at 1.84.
TEST(SearchBySimulation, FullLengthLeavesAPoorFirstGuessDespiteNoise) {
  const Scenario scenario = store(
      {R"(demand={"type": "per_period", "quantity": {"type": "negative_binomial", "mean": 5, "sd": 3}})",
       R"(shelf_life={"type": "uniform", "min": 5, "max": 9})", "supply.lead_time=3",
       "shortage=lost", ss_policy(26, 41),
       R"(costs={"holding": 0.05, "shortage": 3, "order": 2.5, "waste": 1})"});
  Scenario open = scenario;
  open.nodes.front().policy = {PolicyType::kSS};
  const Estimate found = forced(open).simulation.metrics.at(Metric::kCost);
  EXPECT_LE(found.mean - 4 * found.standard_error,
            simulate(scenario).metrics.at(Metric::kCost).mean);
}

TEST(SearchBySimulation, SearchesOneOfManyCopies) {
  const Scenario scenario = store({"count=50", "run.max_events=2e7"});
  expect_policy_within(scenario, 0.003);
}

TEST(SearchBySimulation, SaysHowFarFromTheBestItMayBe) {
  const Scenario scenario = store({"run.max_events=2e7"});
  const SimulatedOptimum found = forced(scenario);
  EXPECT_LE(cost_of(with_policies(scenario, found.policies)),
            (1 + found.gap_bound.value() + 0.002) * cost_of(optimize(scenario)));
  EXPECT_LT(found.gap_bound.value(), 0.02);
  EXPECT_THAT(found.simulation.notes, testing::Contains(testing::HasSubstr("With 95% confidence")));
}

TEST(SearchBySimulation, OrdersWholePacks) {
  const Scenario scenario = store({"policy.order_multiple=12", "policy.order_quantity=24",
                                   "policy.min_order=13", "run.max_events=1e7"});
  const Policy found = forced(scenario).policies.front();
  EXPECT_EQ(found.order_multiple, 12);
  // Federgruen and Zheng's best lot is 35, and 24 or 48 would cost 4% more.
  EXPECT_EQ(found.order_quantity, 36);
}

TEST(BestPolicy, FullLengthSimulatesWhereASolverWouldBeSlowUnlessAskedNotTo) {
  const Scenario scenario = example("periodic-lost-sales", {"supply.lead_time=6"});
  const auto quick = std::get<SimulatedOptimum>(best_policy(scenario));
  EXPECT_THAT(quick.simulation.notes, testing::Contains(testing::HasSubstr("--exact")));
  EXPECT_THAT([] { best_policy(example("lost-sales"), {.exact = true}); },
              fails_with<NoAnswer>("no solver applies"));
}

TEST(BestPolicy, FullLengthReportsTheProgressOfAnExactAnswer) {
  double steps = 0;
  const engine::Control watch{.on_progress = [&](const engine::Progress& progress) {
    EXPECT_GT(progress.solver_steps, steps);
    steps = progress.solver_steps;
  }};
  const Scenario scenario = example("periodic-lost-sales", {"supply.lead_time=5"});
  EXPECT_TRUE(std::holds_alternative<Optimum>(best_policy(scenario, {.exact = true}, watch)));
  EXPECT_GT(steps, 0);
}

TEST(BestPolicy, SaysWhyThereIsNone) {
  EXPECT_THAT([] { forced(store({"costs.holding=0"})); },
              fails_with<NoAnswer>("no finite optimum"));
  EXPECT_THAT([] { forced(store({"costs.backorder=0"})); },
              fails_with<NoAnswer>("running short costs nothing"));
  EXPECT_THAT([] { best_policy(store(), {.free = {"review_period"}}); },
              fails_with<InputError>("only max_order can"));
  EXPECT_THAT([] { best_policy(store(), {.optimize = {.method = "simulation"}, .exact = true}); },
              fails_with<InputError>("never exact"));
  EXPECT_THAT([] { best_policy(store({"service.fill_rate=0.9"}), {{.method = "textbook"}}); },
              fails_with<InputError>("by its own rule"));
  EXPECT_THAT([] { best_policy(store(), {.min_fill_rate = 95}); },
              fails_with<InputError>("such as 0.95"));
  const Scenario slow = store(
      {R"(supply={"production_time": 0.2})", "shortage=lost", base_stock(5), "run.max_events=1e7"});
  EXPECT_THAT([&] { best_policy(slow, {.min_fill_rate = 0.9}); },
              fails_with<NoAnswer>("can meet only 0.5 of the demand"));
}

}  // namespace
}  // namespace stockproof::test
