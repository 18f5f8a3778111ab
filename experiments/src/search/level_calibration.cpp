#include "search/level_calibration.hpp"

#include <algorithm>
#include <cmath>

namespace stockproof::detail {
namespace {

constexpr double kMissRate = 0.05;

/// Lifts above the middle of the two levels that were simulated.
struct Edge {
  double lowest = -HUGE_VAL;  ///< below this a target is surely missed
  double likely = -HUGE_VAL;
  double safe = -HUGE_VAL;  ///< from here on all are surely met
};

std::optional<Edge> edge_between(const Paired& paired, const Targets& targets, double half_span) {
  const double critical = engine::student_critical_value(
      2 * kMissRate / static_cast<double>(targets.size()),
      std::max<std::uint64_t>(2, paired.members.front().diagnosis.sample_count) - 1);
  Edge edge;
  for (const Target& target : targets) {
    const Estimate& low = paired.members.front().metrics.at(target.metric);
    const Estimate& high = paired.members.back().metrics.at(target.metric);
    // Where the margin of one bound crosses 0.
    const auto crossing = [&](double side) {
      const double from = target.margin(low.mean + side * critical * low.standard_error);
      const double to = target.margin(high.mean + side * critical * high.standard_error);
      if (from >= 0 && to <= from) return -HUGE_VAL;
      return to > from ? half_span * (from + to) / (from - to) : HUGE_VAL;
    };
    edge = {std::max(edge.lowest, crossing(1)), std::max(edge.likely, crossing(0)),
            std::max(edge.safe, crossing(-1))};
  }
  return std::isfinite(edge.safe) && std::isfinite(edge.likely) ? std::optional(edge)
                                                                : std::nullopt;
}

}  // namespace

std::optional<Selection> calibrate_level(const PolicySpace& space, const Targets& targets,
                                         Point point, double reach, double indifference,
                                         SearchRuns& runs) {
  std::optional<Selection> found;
  // The first rounds only place the two levels for the last.
  for (const double part : {0.03, 0.12, 1.0}) {
    const auto half_span = static_cast<Quantity>(std::max(1.0, std::ceil(reach)));
    const auto low = space.scenario_at(moved(point, space.lift(), -half_span));
    const auto high = space.scenario_at(moved(point, space.lift(), half_span));
    if (!low || !high) break;
    const std::optional<Paired> paired =
        runs.compare_within({*low, *high}, part * (1 - runs.share_spent()));
    if (!paired) break;
    const auto span = static_cast<double>(half_span);
    const std::optional<Edge> edge = edge_between(*paired, targets, span);
    if (!edge) break;
    const double safe = std::ceil(std::clamp(edge->safe, -8 * span, 8 * span));
    const double lowest = std::clamp(edge->lowest, -8 * span, safe);
    const double cost = paired->members.back().metrics.at(Metric::kCost).mean;
    const double cost_of_lift = std::abs(paired->cost_gaps[1][0].mean) / (2 * span);
    const double gap_bound = (safe - std::ceil(lowest)) * cost_of_lift / cost;
    // A level far outside the two rests on a guess at the curve between them.
    const bool is_confirmed = std::abs(safe) <= 2 * span + 1;
    found = Selection{.winner = moved(point, space.lift(), static_cast<Quantity>(safe)),
                      .complete = is_confirmed && gap_bound <= indifference,
                      .meets_targets = is_confirmed,
                      .gap_bound = gap_bound};
    if (found->complete) break;
    const double likely = std::clamp(edge->likely, -8 * span, 8 * span);
    point = moved(point, space.lift(), std::llround(likely));
    reach = std::max(1.5 * (safe - likely), std::abs(likely) / 4);
  }
  return found;
}

}  // namespace stockproof::detail
