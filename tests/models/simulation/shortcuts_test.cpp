// The simulator's ways of saving time must change nothing.

#include <map>
#include <utility>

#include "scenarios.hpp"
#include "stockproof/detail/simulator.hpp"
#include "stockproof/trace.hpp"

namespace stockproof::test {
namespace {

const std::vector<std::pair<std::string, Changes>> kShortcutCases{
    {"reorder-quantity", {}},
    {"reorder-quantity", {"supply.lead_time=0", "policy.reorder_point=-3"}},
    {"demand-sizes", {}},
    {"lost-sales", {}},
    {"production", {}},
    {"production", {"supply.production_time=4"}},
    {"production-setup", {}},
    {"mmpp", {}},
    {"map", {}},
    {"order-delay", {}},
    {"order-delay-weibull", {}},
    {"decay", {}},
    {"fixed-life", {}},
    {"periodic", {}},
    {"weekly-review", {}},
    {"serial", {}},
    {"network", {}},
    {"two-echelon", {"nodes.retailer.count=300", "nodes.supplier.policy.reorder_point=150"}},
    {"two-echelon", {"nodes.retailer.shelf_life=3", "nodes.retailer.shortage=lost"}},
    {"two-echelon", {R"(nodes.retailer.supply.lead_time={"type": "normal", "mean": 1, "sd": 1})"}},
};

std::vector<double> totals_of(const detail::Simulator& simulator, std::uint64_t replication,
                              double horizon, std::uint64_t slice) {
  const auto path = simulator.start(1, replication);
  std::vector<double> totals(simulator.model().total_count);
  while (path->advance(horizon, slice) >= slice) path->take_totals(totals);
  path->take_totals(totals);
  return totals;
}

// A traced path takes every event singly, in order, through the code for all parts.
TEST(Shortcuts, GiveTheTotalsOfATracedPathWhereverItIsCut) {
  for (const auto& [name, changes] : kShortcutCases) {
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

// On short paths, where counting by time and not by whole gaps would show.
TEST(ControlVariates, FullLengthHaveAMeanOfZero) {
  constexpr int kPaths = 2000;
  for (const auto& [name, changes] : kShortcutCases) {
    const Scenario scenario = example(name, changes);
    const detail::Simulator simulator(scenario);
    if (scenario.nodes.back().count > 100) continue;
    std::map<std::size_t, std::pair<double, double>> sums;
    for (int path = 0; path < kPaths; ++path) {
      const std::vector<double> totals =
          totals_of(simulator, path, 50 / simulator.model().event_rate, 1000);
      for (const std::size_t control : simulator.model().controls) {
        sums[control].first += totals[control];
        sums[control].second += totals[control] * totals[control];
      }
    }
    for (const auto& [control, sum] : sums)
      EXPECT_LE(std::abs(sum.first), 4 * std::sqrt(sum.second)) << name;
  }
}

// Lee and Srinivasan's Table 1 gives 18.4672.
TEST(ControlVariates, FullLengthNarrowTheIntervalAroundTheSameValue) {
  const auto cost = [](const std::string& wanted) {
    return simulate(
               example("production", {"run.horizon=2e5", "run.warmup=1e4", "run.replications=128",
                                      "run.control_variates=" + wanted}))
        .metrics.at(Metric::kCost);
  };
  const Estimate controlled = cost("true");
  EXPECT_LT(controlled.half_width, 0.9 * cost("false").half_width);
  EXPECT_NEAR(controlled.mean, 18.4672, 4 * controlled.standard_error);
}

}  // namespace
}  // namespace stockproof::test
