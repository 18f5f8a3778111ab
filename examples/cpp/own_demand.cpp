// A demand process that stockproof lacks: Poisson customers whose rate follows the time of day.

#include <cmath>
#include <iostream>
#include <numbers>
#include <random>
#include <stockproof/stockproof.hpp>

namespace sp = stockproof;

sp::DemandPath daily_cycle(std::uint64_t seed) {
  return [random = std::mt19937_64(seed), time = 0.0]() mutable {
    const double before = time;
    do {  // candidates come at the peak rate, and are thinned
      time += std::exponential_distribution(20.0)(random);
    } while (std::uniform_real_distribution(-1.0, 1.0)(random) >
             std::sin(2 * std::numbers::pi * time));
    return sp::Arrival{.gap = time - before, .size = 1};
  };
}

int main() try {
  const auto document = sp::ScenarioDocument::parse(R"({
    "demand": {"type": "custom", "name": "daily"},
    "supply": {"lead_time": 0.5},
    "policy": {"type": "rQ", "reorder_point": 6, "order_quantity": 10},
    "costs": {"holding": 1, "backorder": 9, "order": 5}})");
  const sp::Simulation result = sp::simulate(document.with_demand("daily", daily_cycle).scenario());
  for (const auto& [metric, value] : result.metrics)
    std::cout << sp::name(metric) << ": " << value.mean << " +/- " << value.half_width << '\n';

  const sp::Estimate orders = result.metrics.at(sp::Metric::kOrderRate);
  return std::abs(orders.mean - 1) < 4 * orders.standard_error ? 0 : 1;  // 10 a day, in tens
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
