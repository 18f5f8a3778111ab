#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gmock/gmock.h>

#include <algorithm>
#include <array>

#include "exact.hpp"

namespace stockproof::test {
namespace {

using testing::ElementsAre;

// The MMPP paper's two-state example.
Scenario two_states(double kappa) {
  const double rate = 1 / (4 * kappa);
  return example("mmpp", {fmt::format("demand.generator=[[{}, {}], [{}, {}]]", -rate, rate,
                                      5 * rate, -5 * rate)});
}

double cost_in_table(const Optimum& optimum, const std::string& label) {
  return std::ranges::find(optimum.table, label, &Alternative::label)->cost;
}

TEST(Mmpp, ReproducesThePapersAppendixE) {
  EXPECT_NEAR(cost_of(example("mmpp-appendix")), 42.90, 0.005);
  EXPECT_NEAR(cost_of(example("mmpp-appendix",
                              {"policy.reorder_point=[31, 31, 31]", "policy.order_up_to.2=67"})),
              43.12, 0.005);
}

// 42.8507 is from an independent calculation.
TEST(Mmpp, ProvesABetterPolicyThanThePapersAppendixE) {
  const Optimum optimum = optimize(example("mmpp-appendix"));
  EXPECT_EQ(optimum.optimality, Optimality::kProven);
  EXPECT_THAT(optimum.policies[0].reorder_point_by_state.value(), ElementsAre(32, 33, 34));
  EXPECT_THAT(optimum.policies[0].order_up_to_by_state.value(), ElementsAre(63, 65, 66));
  EXPECT_NEAR(cost_of(optimum), 42.8507, 5e-5);
}

// Section 7, cases 1 to 3: the CVC, the saving over the best static policy, and the bounds that it
// states for the dynamic normal and Poisson heuristics.
TEST(Mmpp, ReproducesThePapersTwoStateCases) {
  for (const auto& [kappa, cvc, saving] :
       {std::array{50.0, 0.9926, 0.5405}, {25.0, 0.9852, 0.3927}, {10.0, 0.9637, 0.2022}}) {
    const Optimum optimum = optimize(two_states(kappa), {.method = "all"});
    const auto saving_over = [&](const char* method) {
      return 1 - cost_of(optimum) / cost_in_table(optimum, method);
    };
    EXPECT_NEAR(detail_of(optimum.analysis, "cvc"), cvc, 5e-5);
    EXPECT_NEAR(saving_over("static-search"), saving, 5e-5);
    EXPECT_NEAR(saving_over("static optimum"), saving, 5e-5);
    EXPECT_NEAR(saving_over("dynamic-search"), 0, 1e-12);
    EXPECT_LT(saving_over("dynamic-normal"), 0.15);
    EXPECT_GT(saving_over("poisson"), 0.15);
  }
}

// By hand: Q = 18.26, and the normal loss is 0.2130 at z = 0.454, so s = 16.67 + 1.85.
TEST(Mmpp, LabelsAHeuristicAsOne) {
  const Optimum found = optimize(example("mmpp"), {.method = "poisson"});
  EXPECT_EQ(found.optimality, Optimality::kHeuristic);
  EXPECT_EQ(found.policies[0].reorder_point, 19);
  EXPECT_EQ(found.policies[0].order_up_to, 37);
  EXPECT_EQ(optimize(example("mmpp"), {.method = "dynamic-search"}).optimality, Optimality::kLocal);
}

// The paper's equations 29 and 27. Two states make the autocorrelations geometric.
TEST(Mmpp, DescribesItsDemand) {
  const Analysis analysis = analyze(example("mmpp"));
  const double dispersion = 1 + 2 * 0.025 * 0.125 * 19 * 19 / (0.15 * 0.15 * (0.125 + 20 * 0.025));
  EXPECT_NEAR(detail_of(analysis, "mean_rate"), 25.0 / 6, 1e-12);
  EXPECT_NEAR(detail_of(analysis, "index_of_dispersion"), dispersion, 1e-9);
  const auto lags = detail_of<std::vector<double>>(analysis, "autocorrelation");
  EXPECT_NEAR(detail_of(analysis, "squared_cv") * (1 + 2 * lags[0] / (1 - lags[1] / lags[0])),
              dispersion, 1e-8);
  EXPECT_LT(detail_of(analysis, "truncation_error"), 1e-20);
}

TEST(Mmpp, IsPoissonWhenTheRatesAreEqual) {
  const Analysis poisson = analyze(store(), {.distribution = true});
  for (const char* demand :
       {R"(demand={"type": "mmpp", "rates": [10], "generator": [[0]]})",
        R"(demand={"type": "mmpp", "rates": [10, 10], "generator": [[-1e4, 1e4], [3, -3]]})"}) {
    const Analysis modulated = analyze(store({demand}), {.distribution = true});
    expect_same_metrics(modulated.metrics, poisson.metrics, 1e-9);
    EXPECT_EQ(modulated.distribution.value().lowest, poisson.distribution.value().lowest);
    EXPECT_THAT(
        modulated.distribution->probabilities,
        testing::Pointwise(testing::DoubleNear(1e-11), poisson.distribution->probabilities));
  }
}

TEST(Mmpp, FindsTheBestStaticPolicyUnderMapDemand) {
  const Scenario scenario = example("map", {"costs.shortage=8", "supply.lead_time=1"});
  EXPECT_NEAR(cost_of(optimize(scenario)),
              least_by_enumeration(scenario, -3, 16, [](Quantity, Quantity) { return true; }),
              1e-9);
}

TEST(Mmpp, SaysWhenTheLongRunDependsOnTheStart) {
  EXPECT_THAT(
      [] {
        analyze(example("map", {"demand.d0=[[-1, 0], [0, -5]]", "demand.d1=[[0, 1], [5, 0]]"}));
      },
      fails_with<NoAnswer>("several closed classes"));
}

// The least cost among the policies within two units of `policy` in every free parameter at once.
double least_nearby(Scenario scenario, const Policy& policy, const std::string& held) {
  double least = HUGE_VAL;
  const int options = held.empty() ? 625 : 25;
  for (int code = 0; code < options; ++code) {
    Policy& trial = scenario.nodes[0].policy = policy;
    auto& lows = trial.reorder_point_by_state.value();
    auto& highs = trial.order_up_to_by_state.value();
    int digits = code;
    for (auto* levels : {&lows, &highs}) {
      if (held == (levels == &lows ? "reorder_point" : "order_up_to")) continue;
      for (Quantity& level : *levels) level += std::exchange(digits, digits / 5) % 5 - 2;
    }
    if (lows[0] < highs[0] && lows[1] < highs[1]) least = std::min(least, cost_of(scenario));
  }
  return least;
}

TEST(Mmpp, PolicyIterationBeatsEnumerationAndThePapersSearch) {
  Dice dice(4);
  for (int trial = 0; trial < 24; ++trial) {
    const int up = dice.between(1, 20);
    const Changes changes{
        fmt::format("demand.rates=[{}, {}]", dice.between(0, 2), dice.between(1, 6)),
        fmt::format("demand.generator=[[-{0}, {0}], [0.3, -0.3]]", up / 20.0),
        "supply.lead_time=" + dice.pick({"0", "0.5", "1"}),
        "costs.order=" + dice.pick({"0", "5", "30"}),
        "policy.reorder_point=[0, 3]",
        "policy.order_up_to=[4, 9]",
        "costs.holding=2"};
    const std::string held = dice.pick({"", "reorder_point", "order_up_to"});
    SCOPED_TRACE(fmt::format("{} --fix {}", fmt::join(changes, " "), held));
    const Scenario scenario = example("mmpp", changes);
    const Optimum optimum = optimize(scenario, {held.empty() ? Changes{} : Changes{held}});
    EXPECT_EQ(optimum.optimality, Optimality::kProven);
    EXPECT_NEAR(cost_of(optimum), least_nearby(scenario, optimum.policies[0], held), 1e-8);
    if (held.empty()) {
      EXPECT_LE(cost_of(optimum), cost_of(optimize(scenario, {.method = "dynamic-search"})) + 1e-8);
    }
  }
}

// Nothing is gained by ordering in the quiet state. With no demand there, no backlog need be
// allowed.
TEST(Mmpp, SolvesAStateWithNoDemandAndNoBackorderCost) {
  for (const double quiet : {0.0, 0.01}) {
    const Scenario scenario =
        example("mmpp", {fmt::format("demand.rates=[{}, 5]", quiet),
                         "demand.generator=[[-0.02, 0.02], [0.1, -0.1]]", "supply.lead_time=1",
                         R"(costs={"holding": 1, "shortage": 20, "order": 0.3})"});
    const Optimum optimum = optimize(scenario);
    EXPECT_EQ(optimum.optimality, Optimality::kProven);
    EXPECT_NEAR(cost_of(optimum), least_nearby(scenario, optimum.policies[0], ""), 1e-8);
    EXPECT_EQ(optimum.policies[0].reorder_point_by_state.value()[0] >= 0, quiet == 0);
  }
  EXPECT_THAT(
      [] { optimize(example("mmpp", {R"(costs={"holding": 1, "shortage": 0.01, "order": 30})"})); },
      fails_with<NoAnswer>("no finite optimum"));
}

TEST(Mmpp, ClaimsNoProofWhereAnOrderCanServeItsOwnDemand) {
  EXPECT_EQ(optimize(example("mmpp", {"supply.lead_time=0", "costs.shortage=1"})).optimality,
            Optimality::kLocal);
}

}  // namespace
}  // namespace stockproof::test
