#include <fmt/format.h>
#include <gmock/gmock.h>

#include <array>

#include "exact.hpp"
#include "numerics/sparse_chain.hpp"
#include "periodic/value_iteration.hpp"
#include "stockproof/next_order.hpp"

namespace stockproof::test {
namespace {

const std::string kOptimal = R"(policy={"type": "optimal"})";

// Zheng and Federgruen (1991), as quoted in stockpyl's tests.
TEST(Periodic, ReproducesZhengAndFedergruensOptima) {
  for (const auto& [mean, top, cost] : {std::array{10.0, 40.0, 35.022},
                                        {40.0, 87.0, 64.512},
                                        {51.0, 110.0, 71.611},
                                        {70.0, 81.0, 79.037}}) {
    const Optimum optimum =
        optimize(example("periodic", {fmt::format("demand.quantity.mean={}", mean)}));
    EXPECT_EQ(optimum.policies[0].order_up_to, top);
    EXPECT_NEAR(cost_of(optimum), cost, 1e-3);
  }
}

TEST(Periodic, ScalesWithADemandOfZeroOrTenThousand) {
  const auto best = [](int size) {
    return cost_of(optimize(example(
        "periodic",
        {"supply.lead_time=2", fmt::format("costs.order={}", 5 * size),
         fmt::format(
             R"(demand.quantity={{"type": "discrete", "values": [0, {}], "probabilities": [0.8, 0.2]}})",
             size)})));
  };
  EXPECT_THAT(best(10'000), relatively_near(10'000 * best(1), 1e-10));
}

TEST(Periodic, AgreesWithTheChainOfStates) {
  const std::string batches = R"(policy={"type": "rQ", "reorder_point": 3, "order_quantity": 4})";
  for (const std::string& policy : {ss_policy(-1, 9), base_stock(7), batches}) {
    for (const char* review : {"policy.review_period=1", "policy.review_period=3"}) {
      for (const char* lead : {"supply.lead_time=0", "supply.lead_time=1.5"}) {
        const Scenario scenario = example(
            "periodic", {"demand.quantity.mean=1.5", "costs.review=1", policy, review, lead});
        expect_same_metrics(analyze(scenario, {"periodic-chain"}).metrics,
                            analyze(scenario, {"periodic"}).metrics, 1e-8);
      }
    }
  }
}

TEST(Periodic, TendsToContinuousReview) {
  expect_same_metrics(analyze(store({"policy.review_period=1e-6"})).metrics,
                      analyze(store()).metrics, 1e-4);
}

// Zipkin (2008), Old and New Methods for Lost-Sales Inventory Systems.
TEST(LostSales, ReproducesZipkinsOptimalCosts) {
  const std::vector<std::pair<Changes, double>> cases{
      {{"supply.lead_time=1"}, 4.04},
      {{"supply.lead_time=2"}, 4.40},
      {{"supply.lead_time=3"}, 4.60},
      {{"supply.lead_time=1", "demand.quantity.type=geometric", "costs.shortage=9"}, 14.51},
      {{"supply.lead_time=2", "demand.quantity.type=geometric", "costs.shortage=9"}, 15.50}};
  for (auto [changes, cost] : cases) {
    changes.push_back(kOptimal);
    const Optimum optimum = optimize(example("periodic-lost-sales", changes));
    EXPECT_NEAR(cost_of(optimum), cost, 0.005);
    EXPECT_EQ(optimum.optimality, Optimality::kProven);
    EXPECT_GE(cost_of(optimum), detail_of(optimum.analysis, "cost_lower_bound") - 1e-11);
    EXPECT_LE(cost_of(optimum), detail_of(optimum.analysis, "cost_upper_bound") + 1e-11);
  }
}

TEST(LostSales, FindsZipkinsBestBaseStock) {
  const Optimum optimum = optimize(example("periodic-lost-sales"));
  EXPECT_EQ(optimum.policies[0].order_up_to, 16);
  EXPECT_NEAR(cost_of(optimum), 4.64, 0.005);
  EXPECT_EQ(optimum.optimality, Optimality::kProven);
}

// Orders of 1 against demands of 0 or 2: the stock left is geometric with ratio 1/3.
TEST(LostSales, SolvesTheUnboundedStockOfAConstantOrder) {
  const Analysis analysis = analyze(example(
      "periodic-lost-sales",
      {R"(policy={"type": "constant", "order_quantity": 1})",
       R"(demand.quantity={"type": "discrete", "values": [0, 2], "probabilities": [0.25, 0.75]})"}));
  expect_same_metrics(analysis.metrics, {{Metric::kOnHand, 0.5}, {Metric::kShortageRate, 0.5}},
                      1e-10);
}

// From an independent calculation, on the settings of De Moor et al. (2022).
TEST(FixedLife, GivesTheReferenceCosts) {
  EXPECT_NEAR(cost_of(example("fixed-life")), 15.131612, 1e-6);
  EXPECT_NEAR(cost_of(example("fixed-life", {"issue=lifo", "policy.order_up_to=5"})), 16.062607,
              1e-6);
  EXPECT_NEAR(cost_of(optimize(example("fixed-life", {kOptimal}))), 14.954418, 1e-6);
  EXPECT_NEAR(cost_of(optimize(example("fixed-life", {kOptimal, "issue=lifo"}))), 15.920610, 1e-6);
  EXPECT_NEAR(cost_of(optimize(example("fixed-life", {kOptimal, "shelf_life=3"}))), 14.616921,
              1e-6);
}

Changes small_periodic_case(Dice& dice) {
  return {
      R"(demand.quantity={"type": "discrete", "values": [0, 1, 4], "probabilities": [0.3, 0.5, 0.2]})",
      "policy.max_order=null",
      dice.pick({"shelf_life=1", "shelf_life=2", "shelf_life=3", "shelf_life=null"}),
      fmt::format("supply.lead_time={}", dice.between(0, 2)),
      "issue=" + dice.pick({"fifo", "lifo"}),
      fmt::format(R"(costs={{"holding": 1, "shortage": {}, "order": {}, "unit": {}, "waste": 2}})",
                  dice.between(4, 12), dice.pick({"0", "3"}), dice.between(0, 1))};
}

TEST(OptimalPolicy, GainsNothingFromWiderBounds) {
  Dice dice(7);
  for (int trial = 0; trial < 25; ++trial) {
    const Scenario scenario = example("fixed-life", small_periodic_case(dice));
    const detail::PeriodSystem system(scenario.nodes[0]);
    const detail::OrderBounds bounds = detail::order_bounds(system);
    EXPECT_NEAR(iterate_values(system, bounds).upper_bound,
                iterate_values(system, {bounds.order + 2, bounds.position + 10}).upper_bound, 1e-7)
        << trial;
  }
}

TEST(OptimalPolicy, IsTheBestSSPolicyUnderBackordersAndSaysWhatItRestsOn) {
  const Changes changes{"demand.quantity.mean=2", "costs.order=5", "supply.lead_time=1"};
  Scenario scenario = example("periodic", changes);
  const double best = cost_of(optimize(scenario));
  scenario.nodes[0].policy = {PolicyType::kOptimal};
  const Optimum optimum = optimize(scenario);
  EXPECT_NEAR(cost_of(optimum), best, 1e-7);
  EXPECT_EQ(optimum.optimality, Optimality::kLocal);
  EXPECT_THAT(optimum.analysis.notes,
              testing::Contains(testing::HasSubstr("rest on those limits")));
}

TEST(OptimalPolicy, IsComparedWithSimplePoliciesAndRefusedWhenTooLarge) {
  const Optimum optimum = optimize(example("fixed-life", {kOptimal}), {.method = "all"});
  ASSERT_EQ(optimum.table.size(), 5);
  for (const Alternative& row : optimum.table) EXPECT_EQ(row.gap == 0, row.label == "optimal");
  EXPECT_THAT(
      [] {
        optimize(example("fixed-life", {kOptimal, "shelf_life=12"}));
      },
      fails_with<NoAnswer>("states"));
}

TEST(BestParameters, MatchEnumeration) {
  Dice dice(8);
  for (int trial = 0; trial < 16; ++trial) {
    Changes changes = small_periodic_case(dice);
    changes.push_back(trial % 2 == 0 ? base_stock(1) : ss_policy(0, 1));
    const Scenario scenario = example("fixed-life", changes);
    const Optimum optimum = optimize(scenario);
    EXPECT_NEAR(cost_of(optimum),
                least_by_enumeration(scenario, 0, 11, [](Quantity, Quantity) { return true; }),
                1e-9)
        << trial;
    const detail::PeriodSystem system(scenario.nodes[0]);
    const bool has_proof = trial % 2 == 0 || system.life() + system.lead() == 0;
    EXPECT_EQ(optimum.optimality, has_proof ? Optimality::kProven : Optimality::kLocal);
  }
}

// From an independent calculation of the thesis's equations 3.43 to 3.46.
TEST(NextOrder, GivesTheReferenceOrders) {
  const NextOrder first = next_order(example("next-order"));
  EXPECT_EQ(first.best.quantity, 11);
  EXPECT_NEAR(first.best.cost, 16.0396339, 1e-7);
  const NextOrder far = next_order(example(
      "next-order", {"supply.lead_time=3", R"(initial={"on_hand": [5, 10], "pipeline": [3, 7]})"}));
  EXPECT_EQ(far.best.quantity, 12);
  EXPECT_NEAR(far.best.cost, 16.3896527, 1e-7);
  EXPECT_EQ(next_order(example("next-order", {base_stock(14)})).policy_quantity, 4);
}

// A birth-death chain has geometric shares. This one is too slow to iterate, and so is factorised.
TEST(SparseChain, SolvesASlowChainAndRefusesASplitOne) {
  detail::SparseChain chain;
  for (std::uint32_t state = 0; state < 2000; ++state) {
    if (state < 1999) chain.add(state + 1, 0.999);
    if (state > 0) chain.add(state - 1, 1);
    chain.end_state();
  }
  const std::vector<double> shares = detail::stationary(chain).shares;
  EXPECT_THAT(shares[1500] / shares[0], relatively_near(std::pow(0.999, 1500), 1e-9));
  chain.end_state();
  EXPECT_THAT([&] { detail::stationary(chain); }, fails_with<NoAnswer>("several closed classes"));
}

}  // namespace
}  // namespace stockproof::test
