// Items are demands, so `items_per_second` compares simulators. `cost` shows that they agree.

#include <benchmark/benchmark.h>

#include "examples.hpp"
#include "stockproof/simulate.hpp"
#include "textbook.hpp"

namespace stockproof::bench {
namespace {

constexpr double kDemands = 1e7;

void textbook(benchmark::State& state) {
  TextbookResult result;
  for ([[maybe_unused]] auto iteration : state)
    result = textbook_reorder_quantity(kDemands / 10, 1);
  state.SetItemsProcessed(state.iterations() * result.demands);
  state.counters["cost"] = result.cost;
}
BENCHMARK(textbook)->Unit(benchmark::kMillisecond);

void simulate(benchmark::State& state, const char* name) {
  Scenario scenario = example(name);
  scenario.run.replications = 8;
  scenario.run.horizon = kDemands / 8 / arrival_rate(scenario.nodes.front().demand);
  Simulation result;
  for ([[maybe_unused]] auto iteration : state)
    result = stockproof::simulate(scenario, {.threads = 1});
  state.SetItemsProcessed(state.iterations() * static_cast<std::int64_t>(kDemands));
  state.counters["cost"] = result.metrics.at(Metric::kCost).mean;
}
BENCHMARK_CAPTURE(simulate, reorder_quantity, "reorder-quantity")->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(simulate, production, "production")->Unit(benchmark::kMillisecond);

// Items are events here.
void retailers(benchmark::State& state) {
  const std::int64_t count = state.range(0);
  Scenario scenario = example("two-echelon", {"nodes.retailer.count=" + std::to_string(count)});
  scenario.nodes.front().policy.reorder_point = count / 2;
  scenario.run.replications = 1;
  scenario.run.horizon = kDemands / static_cast<double>(count);
  std::uint64_t events = 0;
  for ([[maybe_unused]] auto iteration : state)
    events += stockproof::simulate(scenario, {.threads = 1}).events;
  state.SetItemsProcessed(static_cast<std::int64_t>(events));
}
BENCHMARK(retailers)->Arg(10)->Arg(10'000)->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace stockproof::bench
