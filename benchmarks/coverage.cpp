// How often the simulator's 95% intervals hold the exact values, and how often `validate` raises a
// false alarm.
//
// usage: stockproof_coverage SEEDS EXAMPLE [PATH=VALUE ...]

#include <fmt/format.h>

#include <cmath>
#include <exception>
#include <map>
#include <string>
#include <vector>

#include "examples.hpp"
#include "stockproof/validate.hpp"

namespace stockproof::bench {
namespace {

struct Record {
  int covered = 0;
  double errors = 0;  // in standard errors
  double squared_errors = 0;
  double count = 0;

  void add(const Estimate& estimate, double value) {
    covered += std::abs(estimate.mean - value) <= estimate.half_width ? 1 : 0;
    const double error = (estimate.mean - value) / estimate.standard_error;
    errors += error;
    squared_errors += error * error;
    ++count;
  }
};

void study(int seeds, Scenario scenario) {
  const Analysis exact = analyze(scenario);
  std::map<std::string, Record> records;
  std::map<Verdict, int> verdicts;
  double events = 0;
  for (int seed = 1; seed <= seeds; ++seed) {
    scenario.run.seed = seed;
    const Validation validation = compare(exact, simulate(scenario));
    ++verdicts[validation.verdict];
    events += static_cast<double>(validation.simulation.events);
    for (const auto& [metric, estimate] : validation.simulation.metrics) {
      const double value = exact.metrics.contains(metric) ? exact.metrics.at(metric) : 0;
      if (value == 0 || is_cost_part(metric)) continue;
      records[std::string(name(metric))].add(estimate, value);
    }
    for (const Comparison& row : validation.comparisons) {
      if (row.period && row.finding != Finding::kTooRare &&
          row.simulated.standard_error > 1e-9 * std::abs(row.analytic))
        records[fmt::format("{} by period", name(row.metric))].add(row.simulated, row.analytic);
    }
  }
  for (const auto& [metric, record] : records) {
    fmt::print("{:24} covered {:.1f}%, standardised error: mean {:+.2f}, rms {:.2f}\n", metric,
               100.0 * record.covered / record.count, record.errors / record.count,
               std::sqrt(record.squared_errors / record.count));
  }
  for (const auto& [verdict, count] : verdicts) fmt::print("{} {}  ", name(verdict), count);
  fmt::print("events per run {:.3g}\n", events / seeds);
}

}  // namespace
}  // namespace stockproof::bench

int main(int argc, char** argv) try {
  const std::vector<std::string> arguments(argv, argv + argc);
  if (arguments.size() < 3) throw std::invalid_argument("expected SEEDS EXAMPLE [PATH=VALUE ...]");
  stockproof::bench::study(
      std::stoi(arguments[1]),
      stockproof::bench::example(arguments[2], {arguments.begin() + 3, arguments.end()}));
  return 0;
} catch (const std::exception& error) {
  static_cast<void>(std::fputs(error.what(), stderr));
  return 2;
}
