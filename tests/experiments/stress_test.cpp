#include "stockproof/stress.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <cmath>

#include "estimates.hpp"
#include "exact.hpp"
#include "stress/distortions.hpp"

namespace stockproof::test {
namespace {

Stress stressed(const std::string& plan, Changes changes = {},
                const std::string& name = "reorder-quantity") {
  changes.insert(changes.end(), {"stress=" + plan, "run.precision=0.03"});
  return stress(example_document(name, changes));
}

// A 95% interval is two standard errors either way, so this allows four.
void expect_within(const IntervalEstimate& figure, double expected) {
  EXPECT_GE(expected, figure.value - 2 * (figure.value - figure.low) - 1e-9);
  EXPECT_LE(expected, figure.value + 2 * (figure.high - figure.value) + 1e-9);
}

void expect_within(const Estimate& estimate, double expected) {
  EXPECT_NEAR(estimate.mean, expected, 4 * estimate.standard_error + 1e-9);
}

TEST(Stress, RegretsMatchTheExactSolverAndGainFromPairing) {
  const Stress result = stressed(
      R"({"paths": 100, "variants": {"busy": {"scale": {"demand": 1.3}}, "slow": {"supply.lead_time": 1}},
      "policies": {"low": {"policy.reorder_point": 19}, "high": {"type": "rQ", "reorder_point": 21, "order_quantity": 15}}})");
  const std::vector<std::string> changes{"name=base", "demand.rate=13", "supply.lead_time=1"};
  for (std::size_t i = 0; i < changes.size(); ++i) {
    const Variant& variant = result.variants.at(i);
    const std::array costs{cost_of(store({changes[i], "policy.reorder_point=19"})),
                           cost_of(store({changes[i], "policy.reorder_point=21"}))};
    for (std::size_t policy = 0; policy < 2; ++policy) {
      expect_estimate(variant.trials[policy].metrics, Metric::kCost, costs[policy]);
      expect_within(variant.trials[policy].regret, costs[policy] - costs[variant.best.value()]);
    }
  }
  const Trial& low = result.variants[1].trials[0];
  EXPECT_LT(low.regret.half_width, low.metrics.at(Metric::kCost).half_width / 2);
  EXPECT_EQ(result.worst_cases[0].regret, 1);
  EXPECT_EQ(result.worst_cases[1].regret, 2);
}

TEST(Stress, HasAStandardSetAndNamesWhatCannotRun) {
  const Stress result =
      stressed(R"({"paths": 100})", {"demand.rate=0.29", "shelf_life=400", "run.max_events=2e6"},
               "production-uniform");
  std::vector<std::string> names;
  for (const Variant& variant : result.variants) names.push_back(variant.name);
  EXPECT_THAT(names, testing::ElementsAre("base", "demand_up", "demand_down", "bursty",
                                          "production_slower", "life_shorter", "outages"));
  EXPECT_THAT(result.variants[1].trials[0].problem, testing::HasSubstr("load is 1.044"));
  EXPECT_THAT(result.worst_cases[0].fails_in, testing::ElementsAre(1));
  EXPECT_EQ(result.shocks.size(), 3);
}

TEST(Stress, FactorsKeepOrScaleTheMeanDemandOfEveryKind) {
  for (const char* name : {"reorder-quantity", "mmpp", "map", "order-delay", "fixed-life",
                           "periodic", "demand-sizes"}) {
    Scenario scenario = example(name);
    const double rate = unit_rate(scenario.nodes[0].demand);
    detail::turn(detail::StressFactor::kBurstiness, 2, scenario);
    EXPECT_THAT(unit_rate(scenario.nodes[0].demand), relatively_near(rate, 2e-4)) << name;
    detail::turn(detail::StressFactor::kDemand, 1.2, scenario);
    EXPECT_THAT(unit_rate(scenario.nodes[0].demand), relatively_near(1.2 * rate, 2e-4)) << name;
  }
}

// With a cost of 1 for each demand the total is Poisson(10): median 10, 95% quantile 15, and
// E[(N - 15)+] = 0.103479. From 12 units and no delivery, a stock-out is N > 12, of chance
// 0.208444.
TEST(Stress, RiskMatchesThePoissonDistribution) {
  const Stress result = stressed(R"({"variants": {}, "horizon": 1, "paths": 20000})",
                                 {base_stock(12), R"(costs={"unit": 1})", "initial.on_hand=12"});
  const Risk& risk = result.variants.at(0).trials.at(0).risk;
  expect_within(risk.mean, 10);
  expect_within(risk.median, 10);
  expect_within(risk.quantile_95, 15);
  expect_within(risk.cvar_95, 15 + 0.103479 / 0.05);
  expect_within(risk.stock_out, 0.208444);
}

// Under base stock the net stock is S less what is on order, which a lead time of 2 then clears.
TEST(Stress, ShocksMatchTheBaseStockPipeline) {
  const Stress result = stressed(R"({"variants": {}, "paths": 500, "shocks": {
      "surge": {"type": "demand_surge", "factor": 2, "duration": 3, "observe": 7},
      "outage": {"type": "outage", "duration": 3}, "loss": {"type": "stock_loss", "share": 0.5}}})",
                                 {base_stock(100), R"(costs={"holding": 1})"});
  const ShockResponse& surge = result.shocks.at(0).responses.at(0);
  expect_within(surge.extra_cost, -30 * 2);  // each extra unit is off the shelf for a lead time
  expect_within(surge.recovery_time, 1.8);   // when a tenth of the dip is left
  for (std::size_t i = 0; i < surge.times.size(); i += 10) {
    const double time = surge.times[i];
    expect_within(surge.on_hand[i].mean,
                  80 - 10 * (std::clamp(time, 0.0, 3.0) - std::clamp(time - 2, 0.0, 3.0)));
    EXPECT_LT(surge.on_hand[i].low, surge.on_hand[i].high);
  }
  expect_within(result.shocks.at(1).responses.at(0).extra_cost, -30 * 1.5);
  expect_within(result.shocks.at(1).responses.at(0).recovery_time, 2);
  expect_within(result.shocks.at(2).responses.at(0).extra_cost, -40.25 * 2);  // odd halves round up
}

TEST(Stress, ASurgeScalesEachPeriodsQuantity) {
  const Stress result = stressed(
      R"({"variants": {}, "paths": 400, "shocks": {"surge": {"type": "demand_surge", "factor": 1.5, "duration": 4}}})",
      {R"(demand={"type": "per_period", "quantity": 3})", base_stock(50), R"(costs={"unit": 1})"});
  expect_within(result.shocks.at(0).responses.at(0).extra_cost, 4 * 1.5);
}

// One unit of base stock serves exp(-load) with backorders and, by Erlang, 1 / (1 + load) with lost
// sales.
TEST(Stress, FindsTheBreakingPoint) {
  const auto point = [](const std::string& question, const std::string& shortage) {
    Changes changes{"demand.rate=0.05", base_stock(1), "shortage=" + shortage};
    // A cap that never binds makes the solvers decline.
    if (shortage == "lost") changes.emplace_back("policy.max_order=1");
    return stressed(R"({"variants": {}, "paths": 100, "breaking_points": {"q": )" + question + "}}",
                    changes)
        .breaking_points.at(0)
        .points.at(0);
  };
  const BreakingPoint exact = point(R"({"vary": "demand", "below": 0.8})", "backorder");
  EXPECT_TRUE(exact.exact);
  EXPECT_NEAR(exact.at.value, -std::log(0.8) / 0.1, 1e-5);
  const BreakingPoint simulated =
      point(R"({"vary": "supply.lead_time", "from": 2, "to": 20, "below": 0.8})", "lost");
  EXPECT_FALSE(simulated.exact);
  expect_within(simulated.at, 5);
  EXPECT_LT(simulated.at.high - simulated.at.low, 0.5);
  EXPECT_EQ(
      point(R"({"vary": "policy.order_up_to", "from": 9, "to": 1, "below": 0.999})", "backorder")
          .at.value,
      2);
  EXPECT_EQ(point(R"({"vary": "demand", "below": 0.99})", "backorder").status,
            Breaking::kAlreadyBroken);
  EXPECT_EQ(point(R"({"vary": "demand", "metric": "on_hand", "above": 2})", "backorder").status,
            Breaking::kNotReached);
}

TEST(Stress, RefusesABadPlanByName) {
  for (const auto& [plan, message] : std::vector<std::pair<std::string, std::string>>{
           {R"({"variants": {"a": {"demand.rat": 3}}})",
            "stress.variants.a: demand.rat: unknown key"},
           {R"({"variants": {"a": {"scale": {"shelf_life": 0.5}}}})", "nothing to act on"},
           {R"({"policies": {"a": {"type": "sS"}}})",
            "stress.policies.a: policy.reorder_point: is missing"},
           {R"({"policies": {"a": {"demand.rate": 3}}})", "not a path to a policy"},
           {R"({"shocks": {"a": {"type": "outage"}}})", "stress.shocks.a.duration: is missing"},
           {R"({"breaking_points": {"a": {"vary": "demand", "below": 95}}})", "such as 0.95"}}) {
    EXPECT_THAT([&text = plan] { stressed(text); }, fails_with<InputError>(message));
  }
}

}  // namespace
}  // namespace stockproof::test
