#include <benchmark/benchmark.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "examples.hpp"
#include "stockproof/optimize.hpp"
#include "stockproof/search.hpp"
#include "studies.hpp"

namespace stockproof::bench {
namespace {

void optimize(benchmark::State& state, const char* name, const std::vector<std::string>& overrides,
              const OptimizeOptions& options = {}) {
  const Scenario scenario = example(name, overrides);
  Optimum optimum;
  for ([[maybe_unused]] auto iteration : state) optimum = stockproof::optimize(scenario, options);
  state.counters["cost"] = optimum.analysis.metrics.at(Metric::kCost);
}

// Ten states in a ring, with rates from 25 to 475: a lead-time demand of 1,000.
std::vector<std::string> ten_states() {
  std::vector<int> rates;
  std::vector<std::vector<double>> generator(10, std::vector<double>(10));
  for (int state = 0; state < 10; ++state) {
    rates.push_back(25 + 50 * state);
    generator[state][state] = -0.2;
    generator[state][(state + 1) % 10] = generator[state][(state + 9) % 10] = 0.1;
  }
  return {fmt::format("demand.rates={}", rates), fmt::format("demand.generator={}", generator),
          R"(policy={"type": "dynamic_sS"})"};
}

void order_delay_study(benchmark::State& state) {
  double largest = 0;
  for ([[maybe_unused]] auto iteration : state) {
    for (const std::vector<std::string>& changes : test::order_delay_cases()) {
      const Optimum optimum =
          stockproof::optimize(example("order-delay", changes), {{"order_quantity"}});
      largest = std::max(largest, 1 - optimum.table.at(1).cost / optimum.table.at(0).cost);
    }
  }
  state.counters["largest_saving_percent"] = 100 * largest;
}
BENCHMARK(order_delay_study)->Unit(benchmark::kMillisecond);

void chain(benchmark::State& state, const std::vector<std::string>& overrides) {
  const Scenario scenario = example("reorder-quantity", overrides);
  Analysis analysis;
  for ([[maybe_unused]] auto iteration : state) analysis = analyze(scenario, {"markov"});
  for (const auto& [name, value] : analysis.details) state.counters[name] = std::get<double>(value);
}
BENCHMARK_CAPTURE(chain, stock_by_orders,
                  {"demand.rate=1e6", "shortage=lost", "policy.reorder_point=1000000",
                   "policy.order_quantity=1000",
                   R"(supply.lead_time={"type": "exponential", "mean": 2})"})
    ->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(chain, four_phases,
                  {"demand.rate=10", "policy.order_quantity=1",
                   R"(supply.lead_time={"type": "erlang", "shape": 4, "mean": 2})"})
    ->Unit(benchmark::kSecond);

// The cost is the exact one of the policies found, under a fill rate of 95% over all the stores.
void stores(benchmark::State& state, const char* method) {
  std::string nodes = R"({"id": "warehouse", "supply": {"lead_time": 5}, "policy": {"type": "rQ"},
                          "costs": {"holding": 0.3, "order": 100}})";
  for (int i = 0; i < state.range(0); ++i) {
    nodes += fmt::format(
        R"(, {{"id": "s{}", "demand": {{"type": "poisson", "rate": {}}}, "costs": {{"holding": 1}},
               "supply": {{"from": "warehouse", "lead_time": {}}}, "policy": {{"type": "base_stock"}}}})",
        i, 0.3 + 0.1 * (i * 17 % 38), 1 + i % 3);
  }
  const Scenario scenario = parse_scenario(R"({"nodes": [)" + nodes + "]}");
  BestPolicy best;
  for ([[maybe_unused]] auto iteration : state)
    best = best_policy(scenario, {{.method = method}, 0.95});
  const Analysis found = analyze(with_policies(scenario, policies_of(best)));
  state.counters["cost"] = found.metrics.at(Metric::kCost);
  if (const auto* exact = std::get_if<Optimum>(&best))
    state.SetLabel(std::string(name(exact->optimality)));
  state.counters["fill_percent"] = 100 * found.metrics.at(Metric::kFillRate);
}
BENCHMARK_CAPTURE(stores, solver, "")->Arg(8)->Arg(50)->Arg(500)->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(stores, simulation, "simulation")
    ->Arg(8)
    ->Arg(50)
    ->Arg(500)
    ->Unit(benchmark::kSecond);

#define OPTIMIZE(label, name, ...) \
  BENCHMARK_CAPTURE(optimize, label, name, {__VA_ARGS__})->Unit(benchmark::kMillisecond)

OPTIMIZE(production_example_1, "production", );
OPTIMIZE(production_example_2, "production-uniform", );
OPTIMIZE(production_load_0999, "production", "demand.rate=0.185");
OPTIMIZE(production_setup, "production-setup", );
OPTIMIZE(poisson, "reorder-quantity", );
OPTIMIZE(poisson_lead_time_demand_100000, "reorder-quantity", "demand.rate=50000");
OPTIMIZE(compound_poisson, "demand-sizes", );
OPTIMIZE(mmpp_two_states, "mmpp", );
OPTIMIZE(mmpp_appendix, "mmpp-appendix", );
OPTIMIZE(mmpp_ten_states, "mmpp", ten_states());
OPTIMIZE(life_4_lead_time_2, "fixed-life", "shelf_life=4", "supply.lead_time=2",
         "costs.shortage=50", R"(policy={"type": "optimal", "max_order": 10})");
OPTIMIZE(zipkin_poisson, "periodic-lost-sales", "supply.lead_time=4", "costs.shortage=39",
         R"(policy={"type": "optimal"})");
OPTIMIZE(zipkin_geometric, "periodic-lost-sales", "supply.lead_time=4", "costs.shortage=39",
         "demand.quantity.type=geometric", R"(policy={"type": "optimal"})");
OPTIMIZE(
    periodic_lumpy, "periodic", "supply.lead_time=3", "costs.order=50000",
    R"(demand.quantity={"type": "discrete", "values": [0, 10000], "probabilities": [0.8, 0.2]})");
OPTIMIZE(periodic_5000, "periodic", "supply.lead_time=14", "costs.order=10000",
         R"(demand.quantity={"type": "normal", "mean": 5000, "sd": 1500})");
OPTIMIZE(hidden_states, "hidden-states", );
OPTIMIZE(order_delay_erlang, "order-delay", "costs.order=10");
OPTIMIZE(order_delay_gamma, "order-delay", "costs.order=10", "demand.interarrival.type=gamma",
         "demand.interarrival.shape=2.5");
OPTIMIZE(order_delay_weibull, "order-delay-weibull", );
OPTIMIZE(decay, "decay", );
OPTIMIZE(serial, "serial", );
OPTIMIZE(two_echelon, "two-echelon", );
BENCHMARK_CAPTURE(optimize, two_echelon_renewal, "two-echelon", {},
                  {.solver = "two-echelon-renewal"})
    ->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(optimize, mmpp_two_states_all_methods, "mmpp", {}, {.method = "all"})
    ->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(optimize, mmpp_appendix_all_methods, "mmpp-appendix", {}, {.method = "all"})
    ->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(optimize, mmpp_ten_states_all_methods, "mmpp", ten_states(), {.method = "all"})
    ->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace stockproof::bench
