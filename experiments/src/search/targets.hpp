#pragma once

#include <string>
#include <vector>

#include "stockproof/search.hpp"

namespace stockproof::detail {

/// The least that a measure of the system's service may be.
struct Target {
  Metric metric;
  double least;

  /// The logarithm of the failures allowed over those that happen. It is negative if `value` falls
  /// short, and is close to linear in the stock.
  [[nodiscard]] double margin(double value) const;
};

using Targets = std::vector<Target>;

/// `--min-fill-rate` and, where one node is the whole system, its own targets.
Targets targets_of(const Scenario& scenario, const SearchOptions& options);

/// "a fill rate of 0.95 or more and a cycle service of 0.9 or more"
std::string in_words(const Targets& targets);

/// Throws NoAnswer with the best service that was seen, for each target in turn.
[[noreturn]] void refuse_targets(const Targets& targets, const std::vector<double>& best_seen);

}  // namespace stockproof::detail
