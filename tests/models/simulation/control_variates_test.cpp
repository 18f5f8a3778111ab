#include <map>
#include <utility>

#include "example_paths.hpp"

namespace stockproof::test {
namespace {

// On short paths, where counting by time and not by whole gaps would show.
TEST(ControlVariates, FullLengthHaveAMeanOfZero) {
  constexpr int kPaths = 2000;
  for (const auto& [name, changes] : kExampleCases) {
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
