// Random scenarios from every solver's domain. The solvers must agree with each other, and the
// simulator's errors must look like standard normal noise.
//
// usage: stockproof_cross_check [SCENARIOS [SEED]]

#include "cross_check.hpp"

#include <fmt/format.h>

#include <exception>
#include <map>
#include <numbers>

#include "random_scenarios.hpp"
#include "stockproof/validate.hpp"

namespace stockproof::bench {
namespace {

struct ErrorSummary {
  double mean = 0;
  double sd = 0;
  double distance = 0;  // Kolmogorov's, times the root of the count
  bool normal = false;
};

// Each of the three tests has a false-alarm rate of 0.1%.
ErrorSummary summarise_errors(std::vector<double> errors) {
  std::ranges::sort(errors);
  const auto count = static_cast<double>(errors.size());
  ErrorSummary summary;
  double rank = 0;
  for (const double error : errors) {
    summary.mean += error / count;
    summary.sd += error * error / count;
    const double expected = std::erfc(-error / std::numbers::sqrt2) / 2;
    summary.distance =
        std::max(summary.distance,
                 std::sqrt(count) * (std::abs(expected - (rank + 0.5) / count) + 0.5 / count));
    ++rank;
  }
  summary.sd = std::sqrt(summary.sd - summary.mean * summary.mean);
  summary.normal = std::abs(summary.mean) * std::sqrt(count) < 3.29 &&
                   std::abs(summary.sd - 1) * std::sqrt(2 * count) < 3.29 &&
                   summary.distance < 1.95;
  return summary;
}

class CrossCheck {
 public:
  void check(const std::string& text, std::uint64_t seed) {
    Scenario scenario = parse_scenario(text);
    // Plain means, as in `validate`.
    scenario.run = {.seed = seed,
                    .horizon = scenario.run.horizon,
                    .precision = 0.02,
                    .control_variates = false};
    const std::vector<Analysis> answers = test::exact_answers(scenario);
    if (answers.empty()) {
      ++unsolved_;
      fmt::print("no exact answer: {}\n", text);
      return;
    }
    const double difference = test::largest_difference(answers);
    largest_difference_ = std::max(largest_difference_, difference);
    if (difference > 1e-7) fmt::print("the solvers differ by {:.1e}: {}\n", difference, text);
    pairs_ += answers.size() > 1 ? 1 : 0;

    const Validation validation = compare(answers.front(), simulate(scenario));
    ++verdicts_[validation.verdict];
    if (validation.verdict != Verdict::kAgree)
      fmt::print("seed {}, {}: {}\n", seed, validation.reason, text);
    for (const Comparison& row : validation.comparisons) {
      if (!row.node.empty() || row.simulated.standard_error <= 1e-9 * std::abs(row.analytic) ||
          row.finding == Finding::kTooRare || row.analytic == 0)
        continue;
      const double error = (row.simulated.mean - row.analytic) / row.simulated.standard_error;
      if (row.period) {  // one of each scenario's, as they are not independent
        if (row.period == 1U && row.metric == Metric::kOnHand)
          errors_["one period: on_hand"].push_back(error);
        continue;
      }
      if (!is_cost_part(row.metric) && row.metric != Metric::kTotalCost)
        errors_[fmt::format("all: {}", name(row.metric))].push_back(error);
      if (row.metric != Metric::kCost) continue;
      for (const Analysis& answer : answers) errors_["cost: " + answer.solver].push_back(error);
    }
  }

  [[nodiscard]] bool report(int scenarios) const {
    bool clean = largest_difference_ <= 1e-7;
    fmt::print("\n{:26}{:>7}{:>8}{:>8}{:>12}\n", "standardised error", "count", "mean", "sd",
               "Kolmogorov");
    for (const auto& [group, errors] : errors_) {
      const ErrorSummary summary = summarise_errors(errors);
      fmt::print("{:26}{:7}{:8.3f}{:8.3f}{:12.2f}  {}\n", group, errors.size(), summary.mean,
                 summary.sd, summary.distance, summary.normal ? "" : "NOT NORMAL");
      clean = clean && summary.normal;
    }
    fmt::print(
        "\n{} scenarios had two or more solvers, which differed by at most {:.1e}; {} had none.\n",
        pairs_, largest_difference_, unsolved_);
    for (const auto& [verdict, count] : verdicts_) {
      fmt::print("{} {}\n", name(verdict), count);
      const double expected = kFalseAlarmRate * scenarios;
      if (verdict != Verdict::kAgree)
        clean = clean && count <= expected + 3.3 * std::sqrt(expected) + 1;
    }
    fmt::print("{}\n", clean ? "Clean." : "NOT CLEAN.");
    return clean;
  }

 private:
  std::map<std::string, std::vector<double>> errors_;
  std::map<Verdict, int> verdicts_;
  double largest_difference_ = 0;
  int pairs_ = 0;
  int unsolved_ = 0;
};

}  // namespace
}  // namespace stockproof::bench

int main(int argc, char** argv) try {
  const int scenarios = argc > 1 ? std::stoi(argv[1]) : 2000;
  const std::uint64_t seed = argc > 2 ? std::stoull(argv[2]) : 1;
  stockproof::test::RandomScenarios generator(seed);
  stockproof::bench::CrossCheck cross_check;
  for (int i = 0; i < scenarios; ++i) {
    cross_check.check(generator.next(i), (seed << 32U) + i);
    static_cast<void>(std::fflush(stdout));
  }
  return cross_check.report(scenarios) ? 0 : 1;
} catch (const std::exception& error) {
  static_cast<void>(std::fputs(error.what(), stderr));
  return 2;
}
