#include "search/targets.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

namespace stockproof::detail {

double Target::margin(double value) const {
  return std::log1p((value - least) / std::max(1 - value, 1e-6 * (1 - least)));
}

Targets targets_of(const Scenario& scenario, const SearchOptions& options) {
  const ServiceTargets own =
      scenario.nodes.size() == 1 ? scenario.nodes.front().service : ServiceTargets();
  Targets targets;
  if (const auto fill_rate = std::max(options.min_fill_rate, own.fill_rate))
    targets.push_back({Metric::kFillRate, *fill_rate});
  if (own.cycle_service) targets.push_back({Metric::kCycleService, *own.cycle_service});
  return targets;
}

std::string in_words(const Targets& targets) {
  std::string words;
  for (const auto& [metric, least] : targets) {
    words += fmt::format("{}a {} of {:g} or more", words.empty() ? "" : " and ",
                         metric == Metric::kFillRate ? "fill rate" : "cycle service", least);
  }
  return words;
}

void refuse_targets(const Targets& targets, const std::vector<double>& best_seen) {
  throw NoAnswer(fmt::format("no policy of this type was found with {}; the search got to {:.6g}",
                             in_words(targets), fmt::join(best_seen, " and ")));
}

}  // namespace stockproof::detail
