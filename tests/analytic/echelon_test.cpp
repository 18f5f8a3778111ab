#include <gmock/gmock.h>

#include "echelons.hpp"
#include "exact.hpp"

namespace stockproof::test {
namespace {

void expect_stock(const Metrics<double>& metrics, double on_hand, double backorders,
                  double tolerance) {
  EXPECT_NEAR(metrics.at(Metric::kOnHand), on_hand, tolerance);
  EXPECT_NEAR(metrics.at(Metric::kBackorders), backorders, tolerance);
}

// From an independent calculation and, for the last, an independent simulation.
TEST(TwoEchelon, GivesTheReferenceStocks) {
  const Analysis delayed = analyze(echelon({4, 6, 0, 12, 6, 0.7, 3}));
  expect_stock(delayed.nodes[0].metrics, 2.94068515, 2.28765790, 1e-8);
  expect_stock(delayed.nodes[1].metrics, 2.18756473, 0.25947921, 1e-8);
  EXPECT_NEAR(delayed.nodes[1].metrics.at(Metric::kSupplierWait), 2.28765790 / 4, 1e-8);
  expect_stock(analyze(echelon({3, 2, 2, 4, -2, 0, 2})).nodes[1].metrics, 1.20996916, 0.38324583,
               1e-8);
  expect_stock(analyze(echelon({2, 4, 2, 16, -4, 1, 0.5})).nodes[1].metrics, 3.157582, 0.043141,
               7e-4);
}

// With one retailer, or batches of one, the orders are a renewal process.
TEST(TwoEchelon, TheApproximationIsRightWhereTheOrdersAreRenewal) {
  for (const EchelonCase& c :
       {EchelonCase{1, 5, 2, 10, 5, 1.3, 6}, EchelonCase{7, 1, 1, 3, 4, 0.1, 1}}) {
    const Analysis rough = analyze(echelon(c), {"two-echelon-renewal"});
    EXPECT_FALSE(rough.exact);
    expect_same_metrics(rough.metrics, analyze(echelon(c)).metrics, 1e-9);
  }
}

TEST(TwoEchelon, ASupplierOfOneRetailerFacesErlangDemand) {
  const Metrics<double> supplier = analyze(echelon({1, 4, 1, 12, -4, 2.5, 3})).nodes[0].metrics;
  const Metrics<double> batches =
      analyze(
          example(
              "order-delay",
              {R"(demand.interarrival={"type": "erlang", "shape": 4, "mean": 4})",
               "supply.lead_time=3",
               R"(policy={"type": "QRT", "reorder_point": -1, "order_quantity": 3, "delay": 2.5})"}))
          .metrics;
  expect_stock(supplier, 4 * batches.at(Metric::kOnHand), 4 * batches.at(Metric::kBackorders),
               1e-10);
}

// A supplier that waits for two more orders of its only retailer is that retailer ordering later.
TEST(TwoEchelon, IsExactWhereTheWaitDependsOnTheRetailersOwnDemand) {
  const Metrics<double> retailer = analyze(echelon({1, 3, 8, 3, -9, 0, 0.5})).nodes[1].metrics;
  const Metrics<double> alone =
      analyze(store({"demand.rate=1", "supply.lead_time=1.5", "policy.reorder_point=2",
                     "policy.order_quantity=3"}))
          .metrics;
  expect_stock(retailer, alone.at(Metric::kOnHand), alone.at(Metric::kBackorders), 1e-10);
}

// Table 2's largest saving for the supplier, printed as 13.562%.
TEST(TwoEchelon, FindsThePapersLargestSaving) {
  const Optimum found = optimize(echelon({2, 6, 0, 6, 0, 0, 0.5}), {.method = "decentralized"});
  EXPECT_NEAR(detail_of(found.analysis, "supplier_change"), -0.13562, 2e-5);
  EXPECT_EQ(found.optimality, Optimality::kHeuristic);
}

TEST(TwoEchelon, CentralisedSearchBeatsAGrid) {
  const Optimum prompt = optimize(echelon({3, 2, 0, 4, 0, 0, 2}), {{"delay"}, "centralized"});
  const Optimum delayed = optimize(echelon({3, 2, 0, 4, 0, 0, 2}), {.method = "centralized"});
  double least_prompt = HUGE_VAL;
  double least = HUGE_VAL;
  for (int level = -6; level <= 10; level += 2) {
    for (int point = -1; point <= 6; ++point) {
      least_prompt = std::min(least_prompt, cost_of(echelon({3, 2, point, 4, level, 0, 2})));
      least = std::min(least, cost_of(echelon({3, 2, point, 4, level, 0.4, 2})));
    }
  }
  EXPECT_NEAR(cost_of(prompt), least_prompt, 1e-10);
  EXPECT_EQ(prompt.optimality, Optimality::kLocal);
  EXPECT_LE(cost_of(delayed), std::min(least, least_prompt) + 1e-10);
  EXPECT_NEAR(detail_of(delayed.analysis, "system_cost_without_delay"), least_prompt, 1e-10);
}

TEST(TwoEchelon, TheDefaultSearchBeatsThePapersAndKeepsWhatIsHeld) {
  const Scenario scenario = echelon({2, 4, 1, 4, 0, 0.8, 0.5});
  const double papers = cost_of(optimize(scenario, {.method = "centralized"}));
  const Optimum same_lots = optimize(scenario, {{"order_quantity"}});
  EXPECT_LE(cost_of(same_lots), papers + 1e-9);
  EXPECT_EQ(same_lots.optimality, Optimality::kLocal);
  EXPECT_EQ(same_lots.policies[1].order_quantity, 4);
  EXPECT_EQ(optimize(scenario, {{"delay"}}).policies[0].delay, 0.8);
  // With no order cost, smaller lots are far cheaper.
  EXPECT_LT(cost_of(optimize(scenario)), 0.9 * papers);
}

// Shang and Song's case, recomputed without the cost of stock in transit.
TEST(Serial, FindsClarkAndScarfsLevels) {
  const Optimum optimum = optimize(example("serial"));
  EXPECT_NEAR(cost_of(optimum), 6.6878978, 1e-7);
  EXPECT_NEAR(optimum.current_cost.value(), 6.6878978, 1e-7);
  EXPECT_EQ(optimum.optimality, Optimality::kProven);
}

TEST(Serial, MatchesEnumerationAndTheTwoEchelonSolver) {
  for (const char* holding : {"0.3", "1", "2"}) {
    const auto chain = [&](int above, int below) {
      return example(
          "two-echelon",
          {"nodes.retailer.count=1", "nodes.retailer.demand.rate=3",
           fmt::format(R"(nodes.supplier.costs={{"holding": {}}})", holding),
           "nodes.supplier." + base_stock(above), "nodes.retailer." + base_stock(below)});
    };
    double least = HUGE_VAL;
    for (int code = 0; code < 80; ++code)
      least = std::min(least, cost_of(chain(code / 10 - 2, code % 10)));
    EXPECT_NEAR(cost_of(optimize(chain(0, 0))), least, 1e-10);
    for (const int above : {-2, 2}) {
      expect_same_metrics(analyze(chain(above, 5), {"two-echelon"}).metrics,
                          analyze(chain(above, 5), {"serial"}).metrics, 1e-9);
    }
  }
}

}  // namespace
}  // namespace stockproof::test
