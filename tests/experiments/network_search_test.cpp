#include <gmock/gmock.h>

#include "estimates.hpp"
#include "exact.hpp"
#include "stockproof/search.hpp"

namespace stockproof::test {
namespace {

SimulatedOptimum searched(const Scenario& scenario, std::optional<double> fill_rate = {}) {
  return std::get<SimulatedOptimum>(best_policy(scenario, {{.method = "simulation"}, fill_rate}));
}

// The warehouse solver is the independent method.
TEST(NetworkSearch, FullLengthMeetsEveryTargetNearTheLeastCost) {
  const Scenario scenario = example("stores");
  for (const std::optional<double> fill_rate : {std::optional<double>(), std::optional(0.98)}) {
    const SimulatedOptimum found = searched(scenario, fill_rate);
    const Analysis exact = analyze(with_policies(scenario, found.policies));
    const auto best = std::get<Optimum>(best_policy(scenario, {.min_fill_rate = fill_rate}));
    EXPECT_EQ(best.optimality, Optimality::kProven);
    EXPECT_LE(exact.metrics.at(Metric::kCost), 1.01 * cost_of(best));
    EXPECT_GE(exact.metrics.at(Metric::kFillRate), fill_rate.value_or(0));
    for (std::size_t i = 0; i < scenario.nodes.size(); ++i) {
      EXPECT_GE(exact.nodes[i].metrics.at(Metric::kFillRate),
                scenario.nodes[i].service.fill_rate.value_or(0));
    }
    expect_estimate(found.simulation, Metric::kCost, exact.metrics.at(Metric::kCost));
  }
}

// A store that loses fewer sales takes more of the warehouse's stock, so the stores interact.
TEST(NetworkSearch, FullLengthMeetsTargetsWhereNoSolverApplies) {
  const Scenario scenario = example(
      "stores", {"nodes.city.shortage=lost", "nodes.town.shortage=lost", "run.max_events=2e7",
                 "nodes.warehouse.service.fill_rate=0.9", "nodes.town.service.cycle_service=0.97"});
  const auto found = std::get<SimulatedOptimum>(best_policy(scenario, {.min_fill_rate = 0.97}));
  Scenario again = with_policies(scenario, found.policies);
  again.run = {.seed = 77};
  const Simulation check = simulate(again);
  const auto expect_met = [](const Estimate& service, double target) {
    EXPECT_GE(service.mean + 4 * service.standard_error, target);
  };
  expect_met(check.metrics.at(Metric::kFillRate), 0.97);
  expect_met(check.nodes[0].metrics.at(Metric::kFillRate), 0.9);
  expect_met(check.nodes[1].metrics.at(Metric::kFillRate), 0.98);
  expect_met(check.nodes[2].metrics.at(Metric::kCycleService), 0.97);
}

TEST(NetworkSearch, KeepsWhatIsHeldAndIgnoresThreads) {
  const Scenario scenario = example("network", {"run.max_events=3e6"});
  const SearchOptions options{{{"nodes.depot.policy.order_quantity", "delay"}}};
  const auto one = std::get<SimulatedOptimum>(best_policy(scenario, options, {.threads = 1}));
  const auto three = std::get<SimulatedOptimum>(best_policy(scenario, options, {.threads = 3}));
  EXPECT_EQ(one.policies[1].order_quantity, 24);
  EXPECT_EQ(one.policies[1].delay, 0.3);
  EXPECT_GT(one.saving.value().mean, 4 * one.saving.value().standard_error);
  EXPECT_EQ(one.simulation.metrics.at(Metric::kCost).mean,
            three.simulation.metrics.at(Metric::kCost).mean);
}

TEST(NetworkSearch, NamesTheTargetThatItCannotMeet) {
  const Scenario scenario =
      example("stores", {"nodes.city.policy.order_up_to=2", "run.max_events=2e6"});
  EXPECT_THAT(
      [&] {
        best_policy(scenario, {{{"nodes.city.policy.order_up_to"}, "simulation"}});
      },
      fails_with<NoAnswer>("the target at \"city\""));
}

}  // namespace
}  // namespace stockproof::test
