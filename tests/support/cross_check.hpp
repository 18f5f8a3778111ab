#pragma once

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "stockproof/analyze.hpp"

namespace stockproof::test {

/// The answer of every exact solver that gives one.
inline std::vector<Analysis> exact_answers(const Scenario& scenario) {
  std::vector<Analysis> answers;
  for (const std::string& solver : solver_names()) {
    try {
      Analysis analysis = analyze(scenario, {solver});
      if (analysis.exact) answers.push_back(std::move(analysis));
    } catch (const NoAnswer&) {
      // It does not apply.
    }
  }
  return answers;
}

/// The largest difference from the first answer in any metric, relative to its size or to 0.01.
inline double largest_difference(const std::vector<Analysis>& answers) {
  double largest = 0;
  for (const Analysis& other : answers) {
    for (const auto& [metric, value] : answers.front().metrics) {
      if (metric == Metric::kCycleService && !other.metrics.contains(metric)) continue;
      largest = std::max(
          largest, std::abs(other.metrics.at(metric) - value) / std::max(std::abs(value), 0.01));
    }
  }
  return largest;
}

}  // namespace stockproof::test
