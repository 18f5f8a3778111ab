// kernels_test.cpp follows one path at a time. These fill the lanes, and go to their limits.

#include <algorithm>
#include <deque>

#include "kernels/kernel.hpp"
#include "kernels/lanes/lane_batch.hpp"
#include "random_systems.hpp"
#include "scenarios.hpp"
#include "stockproof/detail/simulator.hpp"

namespace stockproof::test {
namespace {

using engine::detail::Instructions;

// Each path is read at times of its own, and the first is retired half-way.
void expect_general_totals(const std::vector<Scenario>& scenarios, std::size_t paths,
                           double horizon, Dice& dice) {
  const std::deque<detail::NetworkModel> networks(scenarios.begin(), scenarios.end());
  const std::deque<detail::Simulator> simulators(scenarios.begin(), scenarios.end());
  std::vector<const detail::NetworkModel*> members;
  members.reserve(networks.size());
  for (const detail::NetworkModel& network : networks) members.push_back(&network);
  const auto fastest = detail::lane_batches(members);
  const auto portable = detail::lane_batches(members, Instructions::kPortable);
  const std::array batches{fastest.start(1, 5, paths), portable.start(1, 5, paths)};
  std::vector<std::vector<std::unique_ptr<engine::Replication>>> worlds(paths);
  for (std::size_t path = 0; path < paths; ++path) {
    for (const detail::Simulator& simulator : simulators) {
      ASSERT_EQ(simulator.kernel(), "lanes");
      worlds[path].push_back(simulator.start_general(1, 5 + path));
    }
  }
  const std::size_t each = simulators.front().model().total_count;
  const double end = scenarios.front().nodes.front().planning_horizon.value_or(2 * horizon);
  constexpr int kStops = 12;
  for (int stop = 1; stop <= kStops; ++stop) {
    const double until = std::min(end, horizon * stop / kStops + 0.25 * dice.between(0, 3));
    const std::size_t first = stop > kStops / 2 ? 1 : 0;
    std::uint64_t events = 0;
    for (std::size_t path = first; path < paths; ++path) {
      for (const auto& world : worlds[path]) events += world->advance(until, UINT64_MAX);
    }
    for (const auto& batch : batches)
      ASSERT_EQ(batch->advance(until, UINT64_MAX), events) << "by time " << until;
    for (std::size_t path = first; path < paths; ++path) {
      if (stop < kStops && dice.between(0, 1) == 0) continue;
      std::vector<double> expected(each * scenarios.size());
      std::array totals{expected, expected};
      for (std::size_t i = 0; i < scenarios.size(); ++i)
        worlds[path][i]->take_totals(std::span(expected).subspan(i * each, each));
      for (const int i : {0, 1}) batches[i]->take_totals(path, totals[i]);
      ASSERT_EQ(totals[0], totals[1]);
      for (std::size_t i = 0; i < expected.size(); ++i) {
        ASSERT_NEAR(totals[0][i], expected[i], 1e-8 + 1e-12 * std::abs(expected[i]))
            << "total " << i << " of path " << path << " by time " << until;
      }
    }
    for (const auto& batch : batches) {
      if (stop == kStops / 2) batch->retire(0);
    }
  }
}

TEST(Lanes, GiveEachPathTheGeneralSimulatorsTotalsWithAnyInstructions) {
  const detail::Kernel kernel = detail::lanes_kernel();
  RandomSystems systems(19, kernel.required, kernel.supported);
  Dice dice(11);
  for (int trial = 0; trial < 300; ++trial) {
    const std::string text = systems.next();
    SCOPED_TRACE(text);
    const Scenario scenario = RandomSystems::read(text);
    if (detail::Simulator(scenario).kernel() != kernel.name) continue;
    ASSERT_NO_FATAL_FAILURE(expect_general_totals({scenario}, dice.between(2, 8), 280, dice));
  }
}

Scenario shop(const Changes& changes) {
  return example("periodic-lost-sales", changes);
}

std::string gamma_demand(double mean) {
  return fmt::format(R"(demand.quantity={{"type": "gamma", "shape": 2, "mean": {}}})", mean);
}

std::string batch_policy(double reorder_point, double batch) {
  return fmt::format(R"(policy={{"type": "rQ", "reorder_point": {}, "order_quantity": {}}})",
                     std::round(reorder_point), std::round(batch));
}

// The volumes pass each limit of 32-bit amounts, some of them in the middle of a run.
TEST(Lanes, StayExactAtAnyVolume) {
  Dice dice(12);
  for (int step = 0; step < 120; ++step) {
    const double mean = std::round(300 * std::pow(1.11, step));
    Changes changes{gamma_demand(mean), dice.pick({"shortage=lost", "shortage=backorder"})};
    changes.push_back(dice.pick(
        {batch_policy(3 * mean, 1), batch_policy(3 * mean, 7), batch_policy(2 * mean, 4 * mean),
         base_stock(std::llround(4 * mean)), ss_policy(0, std::llround(9 * mean))}));
    if (step % 3 == 0)
      changes.insert(changes.end(), {"shelf_life=4", dice.pick({"issue=fifo", "issue=lifo"})});
    if (step % 4 == 0) changes.emplace_back(R"(supply.lead_time={"type": "poisson", "mean": 2})");
    if (step % 5 == 0)
      changes.push_back(fmt::format("policy.max_order={}", std::round(1.05 * mean)));
    if (step % 5 == 1) changes.push_back(fmt::format("policy.order_multiple={}", 3 + step));
    if (step % 5 == 2) {
      changes.push_back(fmt::format("policy.order_multiple={}", std::round(0.7 * mean)));
      changes.push_back(fmt::format("policy.min_order={}", 2 * mean));
    }
    if (step % 35 == 1) changes.emplace_back("policy.review_period=200");
    SCOPED_TRACE(testing::PrintToString(changes));
    ASSERT_NO_FATAL_FAILURE(expect_general_totals({shop(changes)}, 5, 700, dice));
  }
}

TEST(Lanes, StayExactPastTheirOtherLimits) {
  const std::string rare_giant = R"(demand.quantity={"type": "discrete", "values": [3, 1e9],
                                                     "probabilities": [0.9995, 0.0005]})";
  const std::string long_tail = R"(supply.lead_time={"type": "lognormal", "mean": 30, "sd": 200})";
  Dice dice(13);
  for (const Changes& changes :
       std::vector<Changes>{{rare_giant, "shortage=backorder"},
                            {rare_giant, long_tail, "shelf_life=5", "issue=lifo"},
                            {long_tail, "policy.order_up_to=200"},
                            {"supply.lead_time=4095", "shortage=backorder"},
                            {"supply.lead_time=4096", "shortage=backorder"},
                            {base_stock(17'000'000), "initial.on_hand=0"},
                            {R"(demand.quantity={"type": "uniform", "min": 6e4, "max": 6.5e4})",
                             batch_policy(0, 7), "policy.review_period=128", "shortage=backorder"},
                            {"shelf_life=1"},
                            {"shelf_life=300", "issue=lifo", ss_policy(100, 3000)},
                            {"initial.on_hand=1e9"}}) {
    SCOPED_TRACE(testing::PrintToString(changes));
    ASSERT_NO_FATAL_FAILURE(expect_general_totals({shop(changes)}, 3, 9000, dice));
  }
  EXPECT_EQ(detail::Simulator(shop({"shelf_life=5000"})).kernel(), "periodic");
}

// The first stock is mostly wasted, so its heights pass 2^30 again and again. The second leaves 32
// bits at its first spike in demand.
TEST(Lanes, KeepTheAgesOfStockWhenTheirAmountsAreRescaled) {
  const std::string spiky = R"(demand.quantity={"type": "discrete", "values": [0, 9, 1e9],
                                                "probabilities": [0.5, 0.4999, 0.0001]})";
  Dice dice(15);
  for (const std::string issue : {"issue=fifo", "issue=lifo"}) {
    expect_general_totals(
        {shop({base_stock(4'000'000), "shelf_life=5", "supply.lead_time=0", issue})}, 8, 9000,
        dice);
    expect_general_totals(
        {shop({spiky, base_stock(60), "shortage=backorder", "shelf_life=4", issue})}, 8, 9000,
        dice);
  }
}

TEST(Lanes, CostUnlikeCandidatesOnOnePassOverTheirDemands) {
  Dice dice(14);
  expect_general_totals(
      {shop({}), shop({batch_policy(12, 9), "shelf_life=3"}), shop({ss_policy(9, 20'000'000)}),
       shop({"policy.review_period=7", R"(supply.lead_time={"type": "poisson", "mean": 2})"})},
      8, 400, dice);
}

// The automatic plan rests on the count of events, and staggers the replications of a batch.
TEST(Lanes, GiveTheGeneralSimulatorsEstimatesOnAnyNumberOfThreads) {
  for (const Changes& changes : std::vector<Changes>{{"run.precision=0.02", "shelf_life=3"},
                                                     {"run.horizon=300", "run.replications=21"}}) {
    Scenario scenario = shop(changes);
    const Simulation one = simulate(scenario, {.threads = 1});
    const Simulation three = simulate(scenario, {.threads = 3});
    scenario.run.shortcuts = false;
    const Simulation general = simulate(scenario);
    EXPECT_EQ(one.events, general.events);
    EXPECT_EQ(one.run.replications, general.run.replications);
    for (const auto& [metric, estimate] : one.metrics) {
      EXPECT_EQ(estimate.mean, three.metrics.at(metric).mean);
      EXPECT_EQ(estimate.half_width, three.metrics.at(metric).half_width);
      EXPECT_THAT(estimate.mean, relatively_near(general.metrics.at(metric).mean, 1e-10));
    }
  }
}

}  // namespace
}  // namespace stockproof::test
