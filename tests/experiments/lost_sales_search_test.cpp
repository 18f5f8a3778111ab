#include <fmt/format.h>
#include <gmock/gmock.h>

#include "estimates.hpp"
#include "exact.hpp"
#include "stockproof/search.hpp"

namespace stockproof::test {
namespace {

using testing::Contains;
using testing::HasSubstr;

Scenario slow_mover(Changes changes = {}) {
  changes.insert(changes.begin(), {"demand.rate=0.05", "shortage=lost",
                                   R"(supply.lead_time={"type": "exponential", "mean": 2})",
                                   R"(costs={"holding": 1, "shortage": 4, "order": 5})"});
  return store(changes);
}

// Losing every sale costs the rate of 0.05 times the shortage cost of 4.
TEST(NoStock, IsFoundForEveryTypeWithALevel) {
  const std::string daily =
      R"(demand={"type": "per_period", "quantity": {"type": "poisson", "mean": 0.05}})";
  for (const Changes& changes : std::vector<Changes>{
           {base_stock(1)},
           {ss_policy(0, 2)},
           {"policy.reorder_point=0"},
           {daily, "supply.lead_time=2", base_stock(1), "shelf_life=1", "costs.waste=1"},
           {daily, "supply.lead_time=2", ss_policy(0, 2)}}) {
    SCOPED_TRACE(testing::PrintToString(changes));
    const Scenario scenario = slow_mover(changes);
    const Optimum optimum = optimize(scenario);
    EXPECT_NEAR(cost_of(optimum), 0.2, 1e-9);
    EXPECT_THAT(optimum.analysis.notes, Contains(HasSubstr("Do not stock")));
    const Scenario unstocked = with_policies(scenario, optimum.policies);
    EXPECT_NEAR(cost_of(unstocked), 0.2, 1e-9);
    expect_estimate(simulate(unstocked), Metric::kCost, 0.2);
  }
}

TEST(NoStock, IsFoundBySimulation) {
  const auto found = std::get<SimulatedOptimum>(best_policy(
      slow_mover({R"(supply.lead_time={"type": "lognormal", "mean": 2, "sd": 1})",
                  "policy.reorder_point=0", "policy.order_quantity=1", "run.max_events=2e6"})));
  EXPECT_EQ(found.policies.front().reorder_point, -1);
  expect_estimate(found.simulation, Metric::kCost, 0.2);
  EXPECT_THAT(found.simulation.notes, Contains(HasSubstr("Do not stock")));
}

TEST(NoStock, IsNoCandidateAgainstATargetOrAHeldLevel) {
  const Scenario scenario = slow_mover({"policy.reorder_point=0"});
  EXPECT_EQ(optimize(scenario, {{"reorder_point"}}).policies.front().reorder_point, 0);
  EXPECT_GE(policies_of(best_policy(scenario, {.min_fill_rate = 0.5})).front().reorder_point, 0);
}

TEST(NoStock, InAScenarioGetsANoteAndPaysForItsReviews) {
  const Scenario scenario = slow_mover({base_stock(0), "policy.review_period=4", "costs.review=2"});
  EXPECT_THAT(scenario.notes, Contains(HasSubstr("never orders")));
  EXPECT_NEAR(cost_of(scenario), 0.2 + 2.0 / 4, 1e-12);
  expect_estimate(simulate(scenario), Metric::kCost, 0.7);
}

// Poisson demand of 5 and a holding cost of 1, as in Zipkin (2008).
Scenario lost_sales_item(int lead_time, int penalty, Changes changes = {}) {
  changes.push_back(fmt::format("supply.lead_time={}", lead_time));
  changes.push_back(fmt::format("costs.shortage={}", penalty));
  return example("periodic-lost-sales", changes);
}

TEST(FreeCap, MatchesEnumeration) {
  Scenario scenario = lost_sales_item(1, 4);
  const auto found = std::get<Optimum>(best_policy(scenario, {.free = {"max_order"}}));
  double least = HUGE_VAL;
  for (Quantity level = 8; level <= 20; ++level) {
    for (Quantity cap = 3; cap <= 12; ++cap) {
      scenario.nodes.front().policy = {.order_up_to = level, .max_order = cap};
      least = std::min(least, cost_of(scenario));
    }
  }
  EXPECT_NEAR(cost_of(found), least, 1e-9);
  EXPECT_EQ(found.optimality, Optimality::kLocal);
}

// The costs of the learned policies of Temizöz, Imdahl, Dijkman, Lamghari-Idrissi and van
// Jaarsveld.
TEST(ProjectedPolicy, FullLengthComesNearTheLearnedPolicies) {
  for (const auto& [lead_time, penalty, learned] : {std::tuple{6, 4, 4.87206}, {8, 9, 7.49138}}) {
    const Scenario scenario =
        lost_sales_item(lead_time, penalty, {R"(policy={"type": "projected"})"});
    const Estimate cost =
        std::get<SimulatedOptimum>(best_policy(scenario)).simulation.metrics.at(Metric::kCost);
    EXPECT_LE(cost.mean, 1.025 * learned + 3 * cost.standard_error);
    EXPECT_LE(cost.half_width, 0.01 * cost.mean);
  }
}

// Zipkin (2008) has 4.04 for the optimal policy, and 4.16 for base stock.
TEST(AllKinds, FullLengthAreListedWithTheirCosts) {
  const auto found = std::get<Optimum>(best_policy(lost_sales_item(1, 4), {{.method = "all"}}));
  std::map<std::string, Alternative> rows;
  for (const Alternative& row : found.table) rows[row.label] = row;
  EXPECT_EQ(found.policies.front().type, PolicyType::kBaseStock);
  EXPECT_NEAR(rows.at("optimal").cost, 4.04, 0.005);
  EXPECT_NEAR(rows.at("base_stock").cost, 4.16, 0.005);
  EXPECT_FALSE(rows.at("base_stock").half_width);
  for (const char* between : {"capped base_stock", "projected"}) {
    const Alternative& row = rows.at(between);
    EXPECT_GE(row.cost + 2 * row.half_width.value_or(0), rows.at("optimal").cost) << between;
    EXPECT_LT(row.cost, rows.at("base_stock").cost) << between;
  }
}

TEST(AllKinds, AreComparedWhereNoSolverApplies) {
  const auto found = std::get<SimulatedOptimum>(best_policy(
      example("lost-sales", {"run.max_events=2e6", "run.precision=0.02"}), {{.method = "all"}}));
  std::vector<std::string> labels(found.table.size());
  std::ranges::transform(found.table, labels.begin(), &Alternative::label);
  EXPECT_THAT(labels, testing::ElementsAre("base_stock", "sS", "rQ"));
  // Base stock pays for an order with every sale.
  EXPECT_GT(found.table.front().gap, 0.5);
  EXPECT_FALSE(found.table.front().half_width);
  EXPECT_GT(found.table.back().half_width.value(), 0);
}

}  // namespace
}  // namespace stockproof::test
