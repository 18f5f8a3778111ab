#include <fmt/format.h>
#include <gmock/gmock.h>

#include "estimates.hpp"
#include "exact.hpp"
#include "stockproof/search.hpp"

namespace stockproof::test {
namespace {

bool meets(const Metrics<double>& metrics, const ServiceTargets& targets) {
  return metrics.at(Metric::kFillRate) >= targets.fill_rate.value_or(0) &&
         (!targets.cycle_service || metrics.at(Metric::kCycleService) >= *targets.cycle_service);
}

double least_cost_with_service(Scenario scenario, const ServiceTargets& targets, Quantity lowest,
                               Quantity highest) {
  Policy& policy = scenario.nodes.front().policy;
  const auto serves = [&](Quantity low, Quantity high) {
    if (policy.type == PolicyType::kBaseStock && high > low + 1) return false;
    if (policy.reorder_point) policy.reorder_point = low;
    (policy.order_quantity ? policy.order_quantity : policy.order_up_to) =
        policy.order_quantity ? high - low : high;
    return meets(analyze(scenario).metrics, targets);
  };
  return least_by_enumeration(scenario, lowest, highest, serves);
}

TEST(ServiceTarget, MatchesEnumerationAndIsProven) {
  for (const auto& [scenario, target] :
       {std::pair{store({"demand.rate=2"}), 0.99},
        {store({"demand.rate=2", "costs.backorder=0"}), 0.8},
        {store({"demand.rate=1", "costs.shortage=4", "costs.backorder=0"}), 0.93},
        {example("production-uniform"), 0.97}}) {
    const auto optimum = std::get<Optimum>(best_policy(scenario, {.min_fill_rate = target}));
    EXPECT_GE(optimum.analysis.metrics.at(Metric::kFillRate), target);
    EXPECT_NEAR(cost_of(optimum), least_cost_with_service(scenario, {target}, -3, 30), 1e-9);
    EXPECT_EQ(optimum.optimality, Optimality::kProven);
  }
}

Changes random_service_problem(Dice& dice) {
  Changes changes{fmt::format("demand.rate={}", dice.between(2, 20) / 10.0),
                  fmt::format("supply.lead_time={}", dice.between(1, 3)),
                  fmt::format("costs.order={}", dice.between(0, 15)),
                  fmt::format("costs.backorder={}", dice.between(0, 1) * dice.between(1, 9)),
                  fmt::format("costs.shortage={}", dice.between(0, 1) * dice.between(1, 9))};
  const auto targets = dice.between(1, 3);
  if (targets != 1)
    changes.push_back(fmt::format("service.fill_rate={}", dice.between(60, 99) / 100.0));
  if (targets != 2)
    changes.push_back(fmt::format("service.cycle_service={}", dice.between(30, 99) / 100.0));
  if (dice.between(0, 1) == 0) return changes;
  changes.push_back(dice.between(0, 1) == 0 ? base_stock(5) : ss_policy(2, 6));
  if (dice.between(0, 1) == 0) changes.emplace_back("policy.review_period=2");
  if (dice.between(0, 2) == 0) changes.emplace_back("policy.order_multiple=3");
  return changes;
}

TEST(ServiceTarget, BruteForceNeverBeatsAProvenAnswer) {
  int proven = 0;
  for (std::uint64_t seed = 0; seed < 30; ++seed) {
    Dice dice(seed);
    const Changes changes = random_service_problem(dice);
    SCOPED_TRACE(testing::PrintToString(changes));
    const Scenario scenario = store(changes);
    const ServiceTargets& targets = scenario.nodes.front().service;
    const auto optimum = std::get<Optimum>(best_policy(scenario));
    EXPECT_TRUE(meets(optimum.analysis.metrics, targets));
    if (optimum.optimality != Optimality::kProven) continue;
    ++proven;
    EXPECT_NEAR(cost_of(optimum), least_cost_with_service(scenario, targets, -8, 32), 1e-9);
  }
  EXPECT_GE(proven, 15);
}

// For Poisson demand of 20 in a lead time, P(D <= 29) = 0.9782 and P(D <= 30) = 0.9865.
TEST(ServiceTarget, OfCycleServiceIsAQuantileOfLeadTimeDemand) {
  const Scenario scenario = store({"costs.backorder=0", "service.cycle_service=0.98"});
  const auto optimum = std::get<Optimum>(best_policy(scenario, {{{"order_quantity"}}}));
  EXPECT_EQ(optimum.policies.front().reorder_point, 30);
  EXPECT_EQ(optimum.optimality, Optimality::kProven);
}

TEST(ServiceTarget, OfTheNodeAndOfTheSystemAreBothMet) {
  const double strict = cost_of(std::get<Optimum>(best_policy(store(), {.min_fill_rate = 0.99})));
  for (const auto& [own, system] : {std::pair{0.99, 0.95}, {0.95, 0.99}}) {
    const Scenario scenario = store({fmt::format("service.fill_rate={}", own)});
    EXPECT_EQ(cost_of(std::get<Optimum>(best_policy(scenario, {.min_fill_rate = system}))), strict);
  }
}

TEST(ServiceTarget, ChangesNothingIfTheOptimumMeetsIt) {
  EXPECT_EQ(cost_of(std::get<Optimum>(best_policy(store(), {.min_fill_rate = 0.5}))),
            cost_of(optimize(store())));
}

// The solvers are the independent method. The last two have levels too fine for a contest.
TEST(ServiceTarget, FullLengthIsMetBySimulation) {
  const std::string daily =
      R"(demand={"type": "per_period", "quantity": {"type": "normal", "mean": 400, "sd": 120}})";
  for (Changes changes : std::vector<Changes>{
           {"service.fill_rate=0.95"},
           {"service.cycle_service=0.9", "service.fill_rate=0.9"},
           {"service.fill_rate=0.98", daily, base_stock(5)},
           {"service.cycle_service=0.95", daily, "costs.order=4000", ss_policy(1, 2)}}) {
    changes.emplace_back("costs.backorder=0");
    SCOPED_TRACE(testing::PrintToString(changes));
    const Scenario scenario = store(changes);
    const BestPolicy searched = best_policy(scenario, {{.method = "simulation"}});
    const Analysis found = analyze(with_policies(scenario, policies_of(searched)));
    EXPECT_TRUE(meets(found.metrics, scenario.nodes.front().service));
    EXPECT_LE(found.metrics.at(Metric::kCost),
              1.003 * cost_of(std::get<Optimum>(best_policy(scenario, {.exact = true}))));
  }
}

}  // namespace
}  // namespace stockproof::test
