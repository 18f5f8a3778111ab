#include <benchmark/benchmark.h>

#include "examples.hpp"
#include "stockproof/optimize.hpp"

namespace stockproof::bench {
namespace {

void optimize(benchmark::State& state, const char* name,
              const std::vector<std::string>& overrides) {
  const Scenario scenario = example(name, overrides);
  Optimum optimum;
  for ([[maybe_unused]] auto iteration : state) optimum = stockproof::optimize(scenario);
  state.counters["cost"] = optimum.analysis.metrics.at(Metric::kCost);
}

#define OPTIMIZE(label, name, ...) \
  BENCHMARK_CAPTURE(optimize, label, name, {__VA_ARGS__})->Unit(benchmark::kMillisecond)

OPTIMIZE(production_example_1, "production", );
OPTIMIZE(production_example_2, "production-uniform", );
OPTIMIZE(production_load_0999, "production", "demand.rate=0.185");
OPTIMIZE(production_setup, "production-setup", );
OPTIMIZE(poisson, "reorder-quantity", );
OPTIMIZE(poisson_lead_time_demand_100000, "reorder-quantity", "demand.rate=50000");
OPTIMIZE(compound_poisson, "demand-sizes", );

}  // namespace
}  // namespace stockproof::bench
