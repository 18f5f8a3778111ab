// The general simulator defines the model, and each kernel must give its results.

#include <map>
#include <utility>

#include "example_paths.hpp"
#include "kernels/kernel.hpp"
#include "random_systems.hpp"
#include "stockproof/trace.hpp"

namespace stockproof::test {
namespace {

using detail::Feature;

// The kernel's path is cut, and its totals taken, at random numbers of events too.
void expect_same_paths(const detail::Simulator& simulator, std::uint64_t replication, Dice& dice) {
  const auto quick = simulator.start(1, replication);
  const auto general = simulator.start_general(1, replication);
  for (const double until : {0.0, 0.5, 50.0, 120.5, 250.0}) {
    std::vector<double> totals(simulator.model().total_count);
    std::vector<double> expected(totals.size());
    const std::uint64_t slice = dice.between(1, 300);
    const bool takes_often = dice.between(0, 1) == 0;
    std::uint64_t events = 0;
    for (std::uint64_t handled = slice; handled >= slice; events += handled) {
      handled = quick->advance(until, slice);
      if (takes_often) quick->take_totals(totals);
    }
    ASSERT_EQ(events, general->advance(until, UINT64_MAX)) << "by time " << until;
    ASSERT_EQ(quick->now(), until);
    quick->take_totals(totals);
    general->take_totals(expected);
    for (std::size_t i = 0; i < totals.size(); ++i) {
      ASSERT_NEAR(totals[i], expected[i], 1e-8 + 1e-12 * std::abs(expected[i]))
          << "total " << i << " by time " << until;
    }
  }
}

TEST(Kernels, CountTheEventsAndGiveTheTotalsOfTheGeneralSimulator) {
  Dice dice(10);
  for (const detail::Kernel& kernel : detail::kernels()) {
    RandomSystems systems(17, kernel.required, kernel.supported);
    std::map<Feature, int> uses;
    for (int trial = 0; trial < 800; ++trial) {
      const std::string text = systems.next();
      SCOPED_TRACE(text);
      const Scenario scenario = RandomSystems::read(text);
      const detail::Simulator simulator(scenario, trial % 3 > 0);
      if (simulator.kernel() != kernel.name) continue;  // an earlier one covers it too
      for (const Feature feature : detail::features_of(scenario).list()) ++uses[feature];
      ASSERT_NO_FATAL_FAILURE(expect_same_paths(simulator, trial, dice));
    }
    for (const Feature feature : (kernel.required + kernel.supported).list())
      EXPECT_GE(uses[feature], 3) << kernel.name << " seldom met " << name_of(feature);
  }
}

TEST(Kernels, AreNamedInTheResultAndCanBeTurnedOff) {
  for (const auto& [name, kernel] : std::map<std::string, std::string>{{"mmpp", "single-node"},
                                                                       {"fixed-life", "lanes"},
                                                                       {"production", "machine"},
                                                                       {"serial", "tree"},
                                                                       {"network", ""}}) {
    const Simulation quick = simulate(example(name, {"run.horizon=100"}));
    const Simulation general = simulate(example(name, {"run.horizon=100", "run.shortcuts=false"}));
    EXPECT_EQ(quick.kernel, kernel);
    EXPECT_EQ(general.kernel, "");
    EXPECT_EQ(quick.events, general.events);
    EXPECT_THAT(quick.metrics.at(Metric::kCost).mean,
                relatively_near(general.metrics.at(Metric::kCost).mean, 1e-12));
  }
}

// The trace's rows give the totals by a route of their own.
TEST(Kernels, GiveTheTotalsOfATracedPathWhereverItIsCut) {
  for (const auto& [name, changes] : kExampleCases) {
    Scenario scenario = example(name, changes);
    const detail::Simulator simulator(scenario);
    const double horizon = 2e4 / simulator.model().event_rate;
    scenario.run = {.horizon = horizon};
    std::map<std::pair<std::string_view, std::int64_t>, TraceRow> last;
    double area = 0;
    double orders = 0;
    trace(scenario, 10'000'000, [&](const TraceRow& row) {
      const TraceRow before = std::exchange(last[{row.node, row.copy}], row);
      area += static_cast<double>(row.on_hand - before.on_hand) * (horizon - row.time);
      orders += row.event == "order" || row.event == "machine_start" ? 1 : 0;
    });
    for (const std::uint64_t slice : {97, 10'000'000}) {
      const std::vector<double> totals = totals_of(simulator, 0, horizon, slice);
      EXPECT_THAT(totals[simulator.measure(Metric::kOnHand).numerator], relatively_near(area, 1e-9))
          << name;
      EXPECT_EQ(totals[simulator.measure(Metric::kOrderRate).numerator], orders) << name;
    }
  }
}

// It aborts in a build with assertions if the books ever fail to balance.
TEST(GeneralSimulator, GivesTheSameTotalsTracedOrNotOnAnyMixAndShock) {
  detail::Features all;
  for (int i = 0; i < static_cast<int>(Feature::kCount); ++i)
    all = all + detail::Features{static_cast<Feature>(i)};
  RandomSystems systems(18, {}, all);
  for (int trial = 0; trial < 400; ++trial) {
    const std::string text = systems.next();
    SCOPED_TRACE(text);
    const Scenario scenario = RandomSystems::read(text);
    const detail::Simulator simulator(scenario, true);
    std::optional<detail::Shock> shock;
    const detail::Features features = detail::features_of(scenario);
    if (trial % 4 == 0 && !features.has(Feature::kPolicyOfAges) &&
        !features.has(Feature::kProjection))
      shock = {static_cast<detail::ShockKind>(trial % 3), 30, 10, 0.5};
    double last_time = 0;
    const TraceSink in_order = [&](const TraceRow& row) {
      EXPECT_LE(std::exchange(last_time, row.time), row.time);
    };
    std::vector<std::vector<double>> totals;
    for (const TraceSink* trace : {&in_order, static_cast<const TraceSink*>(nullptr)}) {
      const auto path = simulator.start_general(1, trial, shock, trace);
      path->advance(80, UINT64_MAX);
      path->take_totals(totals.emplace_back(simulator.model().total_count));
    }
    ASSERT_EQ(totals.front(), totals.back());
  }
}

}  // namespace
}  // namespace stockproof::test
