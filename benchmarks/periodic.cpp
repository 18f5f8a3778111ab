// One node in periods. Items are periods, on one thread.

#include <benchmark/benchmark.h>
#include <fmt/format.h>

#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include "examples.hpp"
#include "paired.hpp"
#include "stockproof/simulate.hpp"

namespace stockproof::bench {
namespace {

using Settings = std::vector<std::string>;

// Lost sales, Poisson demand of 5, a lead time of 4 and base stock 28, as in Zipkin (2008).
Scenario zipkin_case(Settings settings) {
  settings.insert(settings.begin(),
                  {"supply.lead_time=4", "policy.order_up_to=28", "costs.shortage=9"});
  return example("periodic-lost-sales", settings);
}

void periodic(benchmark::State& state, const Settings& settings) {
  Scenario scenario = zipkin_case(settings);
  scenario.run = {.horizon = 4e5, .replications = 32};
  Simulation result;
  for ([[maybe_unused]] auto iteration : state)
    result = stockproof::simulate(scenario, {.threads = 1});
  state.SetItemsProcessed(state.iterations() * 32 * 400'000);
  state.counters["cost"] = result.metrics.at(Metric::kCost).mean;
}

// The pilot run's periods take time, and are not counted.
void periodic_by_default(benchmark::State& state) {
  Scenario scenario = zipkin_case({});
  double periods = 0;
  for ([[maybe_unused]] auto iteration : state) {
    const engine::Plan plan = stockproof::simulate(scenario, {.threads = 1}).run;
    periods += static_cast<double>(plan.replications) * (plan.warmup + plan.stagger + plan.horizon);
    ++scenario.run.seed;
  }
  state.SetItemsProcessed(static_cast<std::int64_t>(periods));
}

// Items are the periods of all the candidates.
void candidates(benchmark::State& state) {
  std::vector<Scenario> scenarios;
  scenarios.reserve(state.range(0));
  for (int i = 0; i < state.range(0); ++i)
    scenarios.push_back(zipkin_case({"policy.order_up_to=" + std::to_string(10 + i)}));
  for ([[maybe_unused]] auto iteration : state)
    detail::simulate_together(scenarios, {.horizon = 1e5, .replications = 16}, {.threads = 1});
  state.SetItemsProcessed(state.iterations() * state.range(0) * 16 * 100'000);
}
BENCHMARK(candidates)->Arg(1)->Arg(32)->Arg(1000)->Unit(benchmark::kMillisecond);

// The arguments are the mean demand and the lead time. Each period has one decision.
void projected(benchmark::State& state) {
  const auto volume = static_cast<double>(state.range(0));
  Scenario scenario =
      example("projected", {"demand.quantity.mean=" + std::to_string(volume),
                            "supply.lead_time=" + std::to_string(state.range(1)),
                            "policy.target=" + std::to_string(volume + 2.5 * std::sqrt(volume))});
  scenario.run = {.horizon = 1e4, .replications = 2};
  for ([[maybe_unused]] auto iteration : state) stockproof::simulate(scenario, {.threads = 1});
  state.SetItemsProcessed(state.iterations() * 20'000);
}
BENCHMARK(projected)
    ->ArgsProduct({{5, 30, 5000, 5'000'000}, {2, 10, 50}})
    ->Unit(benchmark::kMillisecond);

[[maybe_unused]] const bool kMixesRegistered = [] {
  const auto demand = [](const std::string& type, const std::string& rest) {
    return R"(demand.quantity={"type": ")" + type + R"(", )" + rest + "}";
  };
  const std::string batches = R"(policy={"type": "rQ", "reorder_point": 25, "order_quantity": 20})";
  const std::string lead = R"(supply.lead_time={"type": "uniform", "min": 1, "max": 6})";
  const std::string normal = demand("normal", R"("mean": 5, "sd": 1.5)");
  // Each of `count` entries is `pattern`, with its place filled by a value that swings about
  // `mean`.
  const auto schedule = [](const std::string& path, int count, double mean,
                           const std::string& pattern) {
    std::string list;
    for (int i = 0; i < count; ++i) {
      const double value = mean * (1 + 0.5 * std::sin(6.283 * i / count));
      list += (i > 0 ? ", " : "") + fmt::format(fmt::runtime(pattern), value, 0.4 * value);
    }
    return path + R"(={"by_period": [)" + list + "]}";
  };
  const std::string poisson = R"({{"type": "poisson", "mean": {0}}})";
  const std::string wide = R"({{"type": "negative_binomial", "mean": {0}, "sd": {1}}})";
  const auto season = [&](int count, const std::string& more) {
    return Settings{schedule("demand.quantity", count, 5, poisson),
                    schedule("policy.order_up_to", count, 28, "{0:.0f}"),
                    schedule("costs.holding", count, 1, "{0}"), more};
  };
  const std::vector<std::pair<std::string, Settings>> mixes{
      {"week", season(7, "shortage=lost")},
      {"week_fifo", season(7, "shelf_life=3")},
      {"week_random_lead_time", season(7, lead)},
      {"week_5000",
       {schedule("demand.quantity", 7, 5000, wide),
        schedule("policy.order_up_to", 7, 3e4, "{0:.0f}")}},
      {"52_weeks", season(52, "shortage=lost")},
      {"364_days", season(364, "shortage=lost")},
      {"random_life", {R"(shelf_life={"type": "exponential", "mean": 9})"}},
      {"week_random_life", season(7, R"(shelf_life={"type": "exponential", "mean": 9})")},
      {"base_stock", {}},
      {"sS",
       {R"(policy={"type": "sS", "reorder_point": 22, "order_up_to": 50})", "shortage=backorder"}},
      {"rQ", {batches}},
      {"weekly", {"policy.review_period=7", "policy.order_up_to=60"}},
      {"fifo", {"shelf_life=3"}},
      {"lifo", {"shelf_life=3", "issue=lifo"}},
      {"random_lead_time", {lead}},
      {"normal", {normal}},
      {"normal_rQ_random_lead_time", {normal, batches, lead}},
      {"negative_binomial_5000",
       {demand("negative_binomial", R"("mean": 5000, "sd": 2000)"), "policy.order_up_to=3e4"}},
      {"normal_5000", {demand("normal", R"("mean": 5000, "sd": 1000)"), "policy.order_up_to=3e4"}},
      {"gamma_1e6", {demand("gamma", R"("mean": 1e6, "shape": 3.5)"), "policy.order_up_to=6e6"}},
      {"hidden_states",
       {R"(demand.quantity={"by_state": [{"type": "poisson", "mean": 2}, {"type": "poisson", "mean": 8}]})",
        "demand.transitions=[[0.9, 0.1], [0.1, 0.9]]"}}};
  for (const auto& [name, settings] : mixes) {
    benchmark::RegisterBenchmark(("periodic/" + name).c_str(), periodic, settings)
        ->Unit(benchmark::kMillisecond);
  }
  benchmark::RegisterBenchmark("periodic/default_settings", periodic_by_default)
      ->Unit(benchmark::kMillisecond);
  return true;
}();

}  // namespace
}  // namespace stockproof::bench
