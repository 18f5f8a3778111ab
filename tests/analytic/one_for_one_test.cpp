#include <gmock/gmock.h>

#include "exact.hpp"

namespace stockproof::test {
namespace {

const std::string kSpreadOut = R"(supply.lead_time={"type": "lognormal", "mean": 2, "sd": 3})";

// Erlang's loss formula for 3 servers and a load of 2 is (8/6) / (1 + 2 + 2 + 8/6) = 4/19.
TEST(OneForOne, LosesWhatErlangsFormulaSays) {
  const Analysis analysis =
      analyze(store({"demand.rate=1", kSpreadOut, "shortage=lost", base_stock(3)}));
  EXPECT_EQ(analysis.solver, "one-for-one");
  EXPECT_NEAR(analysis.metrics.at(Metric::kFillRate), 15.0 / 19, 1e-14);
  EXPECT_NEAR(analysis.metrics.at(Metric::kOnHand), 3 - 2 * 15.0 / 19, 1e-14);
}

TEST(OneForOne, MatchesTheMarkovChainAndAConstantLeadTime) {
  const std::string phases = R"(supply.lead_time={"type": "erlang", "shape": 2, "mean": 2})";
  for (const char* shortage : {"shortage=lost", "shortage=backorder"}) {
    const Scenario scenario = store({"demand.rate=2", phases, shortage, base_stock(5)});
    Metrics<double> expected = analyze(scenario, {"markov"}).metrics;
    if (scenario.nodes.front().shortage == Shortage::kLost) expected.erase(Metric::kCycleService);
    expect_same_metrics(analyze(scenario, {"one-for-one"}).metrics, expected, 1e-8);
  }
  expect_same_metrics(analyze(store({kSpreadOut, base_stock(24)})).metrics,
                      analyze(store({base_stock(24)})).metrics, 1e-12);
}

// At a load of a, a servers lose 1 / (sqrt(pi a / 2) + 2/3 + ...) of the customers (Ramanujan's
// expansion). A tenth as many are almost always busy.
TEST(OneForOne, HoldsAtAMillionUnitsInTransit) {
  const auto fill_rate = [](int level) {
    return analyze(store({"demand.rate=500000", "shortage=lost", base_stock(level)}))
        .metrics.at(Metric::kFillRate);
  };
  EXPECT_NEAR(1 / (1 - fill_rate(1'000'000)), std::sqrt(M_PI * 5e5) + 2.0 / 3, 1e-3);
  EXPECT_NEAR(fill_rate(100'000), 0.1, 1e-6);
}

TEST(OneForOne, ProvesTheLevelThatEnumerationFinds) {
  for (const char* penalty : {"costs.shortage=1", "costs.shortage=3", "costs.shortage=80"}) {
    const Scenario scenario =
        store({kSpreadOut, "shortage=lost", "costs.order=2", penalty, base_stock(3)});
    const Optimum optimum = optimize(scenario);
    EXPECT_EQ(optimum.optimality, Optimality::kProven);
    const auto is_one_level = [](Quantity low, Quantity high) { return high == low + 1; };
    EXPECT_NEAR(cost_of(optimum), least_by_enumeration(scenario, -1, 60, is_one_level), 1e-10);
  }
}

}  // namespace
}  // namespace stockproof::test
