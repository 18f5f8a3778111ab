// Items are demands, so `items_per_second` compares simulators. `cost` shows that they agree.

#include <benchmark/benchmark.h>

#include "examples.hpp"
#include "stockproof/simulate.hpp"
#include "textbook.hpp"

namespace stockproof::bench {
namespace {

constexpr double kDemands = 4e6;

Scenario with_retailers(std::int64_t count) {
  Scenario scenario = example("two-echelon", {"nodes.retailer.count=" + std::to_string(count)});
  scenario.nodes.front().policy.reorder_point = count / 8 * 4;
  return scenario;
}

Scenario family(const std::string& name) {
  return name == "two-echelon" ? with_retailers(16) : example(name);
}

double horizon_for(const Scenario& scenario, double demands) {
  return demands / arrival_rate(scenario.nodes.back().demand) /
         static_cast<double>(scenario.nodes.back().count);
}

void textbook(benchmark::State& state, const TextbookModel& model) {
  const double horizon = horizon_for(family(model.example), kDemands / 4);
  TextbookResult result;
  for ([[maybe_unused]] auto iteration : state) result = model.run(horizon, 1);
  state.SetItemsProcessed(state.iterations() * static_cast<std::int64_t>(kDemands / 4));
  state.counters["cost"] = result.cost;
  state.counters["fill_rate"] = result.fill_rate;
}

void simulate(benchmark::State& state, const TextbookModel& model, bool shortcuts) {
  Scenario scenario = family(model.example);
  scenario.run = {
      .horizon = horizon_for(scenario, kDemands / 8), .replications = 8, .shortcuts = shortcuts};
  Simulation result;
  for ([[maybe_unused]] auto iteration : state)
    result = stockproof::simulate(scenario, {.threads = 1});
  state.SetItemsProcessed(state.iterations() * static_cast<std::int64_t>(kDemands));
  state.counters["cost"] = result.metrics.at(Metric::kCost).mean;
  state.counters["fill_rate"] = result.metrics.at(Metric::kFillRate).mean;
}

// The time to a cost within 0.1%, without control variates and with them.
void to_precision(benchmark::State& state, const TextbookModel& model) {
  Scenario scenario = family(model.example);
  scenario.run = {
      .precision = 0.001, .max_events = 100'000'000'000, .control_variates = state.range(0) == 1};
  for ([[maybe_unused]] auto iteration : state) {
    state.counters["events"] =
        static_cast<double>(stockproof::simulate(scenario, {.threads = 1}).events);
    ++scenario.run.seed;
  }
}

[[maybe_unused]] const bool kFamiliesRegistered = [] {
  for (const TextbookModel& model : textbook_models()) {
    const std::string name = model.example;
    benchmark::RegisterBenchmark(("textbook/" + name).c_str(), textbook, model)
        ->Unit(benchmark::kMillisecond);
    benchmark::RegisterBenchmark(("simulate/" + name).c_str(), simulate, model, true)
        ->Unit(benchmark::kMillisecond);
    benchmark::RegisterBenchmark(("general/" + name).c_str(), simulate, model, false)
        ->Unit(benchmark::kMillisecond);
    benchmark::RegisterBenchmark(("to_precision/" + name).c_str(), to_precision, model)
        ->Arg(0)
        ->Arg(1)
        ->Unit(benchmark::kMillisecond);
  }
  return true;
}();

// Items are events here.
void retailers(benchmark::State& state) {
  Scenario scenario = with_retailers(state.range(0));
  scenario.run = {.horizon = horizon_for(scenario, 2.5 * kDemands), .replications = 1};
  std::uint64_t events = 0;
  for ([[maybe_unused]] auto iteration : state)
    events += stockproof::simulate(scenario, {.threads = 1}).events;
  state.SetItemsProcessed(static_cast<std::int64_t>(events));
}
BENCHMARK(retailers)->Arg(10)->Arg(10'000)->Unit(benchmark::kMillisecond);

// No kernel covers it. Items are events.
void network(benchmark::State& state) {
  const Scenario scenario = example("network", {"run.horizon=1e4", "run.replications=8"});
  std::uint64_t events = 0;
  for ([[maybe_unused]] auto iteration : state)
    events += stockproof::simulate(scenario, {.threads = 1}).events;
  state.SetItemsProcessed(static_cast<std::int64_t>(events));
}
BENCHMARK(network)->Unit(benchmark::kMillisecond);

void threads(benchmark::State& state) {
  Scenario scenario = example("reorder-quantity");
  scenario.run.horizon = 2e5;
  for ([[maybe_unused]] auto iteration : state)
    stockproof::simulate(scenario, {static_cast<unsigned>(state.range(0))});
}
BENCHMARK(threads)->Arg(1)->Arg(2)->UseRealTime()->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace stockproof::bench
