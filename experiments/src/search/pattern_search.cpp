#include "search/pattern_search.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace stockproof::detail {

PatternSearch::PatternSearch(const PolicySpace& space, double min_fill_rate, Scorer scorer,
                             std::function<bool()> spent)
    : space_(space), target_(min_fill_rate), scorer_(std::move(scorer)), spent_(std::move(spent)) {}

const Score& PatternSearch::score(const Point& point) {
  if (const auto known = scores_.find(point); known != scores_.end()) return known->second;
  if (!scores_.empty() && spent_()) return unusable_;
  const std::optional<Scenario> scenario = space_.scenario_at(point);
  return scenario ? scores_[point] = scorer_(*scenario) : unusable_;
}

bool PatternSearch::meets_target(const Point& point) {
  const Score& found = score(point);
  return std::isfinite(found.cost) && found.fill_rate >= target_;
}

bool PatternSearch::is_better(const Point& point, const Point& than) {
  if (!std::isfinite(score(point).cost)) return false;
  if (!std::isfinite(score(than).cost)) return true;
  if (!meets_target(than)) return score(point).fill_rate > score(than).fill_rate;
  return meets_target(point) && score(point).cost < score(than).cost * (1 - 1e-11);
}

Point PatternSearch::raise_to_target(const Point& point, const Point& direction) {
  constexpr Quantity kFurthest = Quantity{1} << 28U;
  Quantity low = 0;
  Quantity high = 1;
  for (; !meets_target(moved(point, direction, high)); low = std::exchange(high, 2 * high)) {
    // Service that has stopped rising will not get there.
    const double before = score(moved(point, direction, low)).fill_rate;
    const bool stalled =
        high > 8 && before > 0 && score(moved(point, direction, high)).fill_rate <= before;
    if (stalled || high == kFurthest) return point;
  }
  while (high - low > 1) {
    const Quantity middle = (low + high) / 2;
    (meets_target(moved(point, direction, middle)) ? high : low) = middle;
  }
  return moved(point, direction, high);
}

Point PatternSearch::lifted(const Point& point) {
  if (meets_target(point)) return point;
  const Point raised = raise_to_target(point, space_.lift());
  return meets_target(raised) ? raised : raise_to_target(point, space_.lift_all());
}

// Under a target the best points lie along its edge, which no single move follows.
Point PatternSearch::settled(const Point& point) {
  if (target_ == 0 || !std::isfinite(score(point).cost)) return point;
  if (!meets_target(point)) return raise_to_target(point, space_.lift());
  Point lower = point;
  for (Quantity step = 1; step > 0;) {
    Point next = moved(lower, space_.lift(), -step);
    const bool better = is_better(next, lower);
    if (better) lower = std::move(next);
    step = better ? 2 * step : step / 2;
  }
  return lower;
}

bool PatternSearch::improve_along(Point& point, const Point& direction, Quantity stride) {
  for (const Quantity sign : {1, -1}) {
    bool improved = false;
    for (Quantity step = stride;; step *= 2, improved = true) {
      Point next = settled(moved(point, direction, sign * step));
      if (!is_better(next, point)) break;
      point = std::move(next);
    }
    if (improved) return true;
  }
  return false;
}

Point PatternSearch::descend(Point point, Quantity fineness) {
  constexpr Quantity kFinest = 128;  // past this, a step is too small to matter but for the last
  point = settled(lifted(point));
  for (bool finest = false; !finest; fineness *= 2) {
    finest = true;
    for (bool improved = true; improved;) {
      improved = false;
      for (const Move& move : space_.moves()) {
        const Quantity stride =
            fineness > kFinest ? 1 : std::max<Quantity>(1, move.scale / fineness);
        finest = finest && stride == 1;
        improved = improve_along(point, move.direction, stride) || improved;
      }
    }
  }
  return point;
}

std::vector<Point> PatternSearch::descend_widely(const Point& point) {
  std::vector<Point> ends{descend(point, 1)};
  for (const double factor : {2.0, 0.5, 1.4, 0.7, 3.0, 0.3, 0.0, 5.0}) {
    Point end = descend(space_.with_lots_times(ends.front(), factor), 4);
    if (meets_target(end) && std::ranges::count(ends, end) == 0) ends.push_back(std::move(end));
  }
  const auto rank = [&](const Point& end) {
    return std::pair(!meets_target(end), score(end).cost);
  };
  std::ranges::stable_sort(ends, {}, rank);
  return ends;
}

void refuse_target(double min_fill_rate, double best_seen) {
  throw NoAnswer(fmt::format(
      "no policy of this type was found with a fill rate of {:g} or more; the search got to {:.6g}",
      min_fill_rate, best_seen));
}

}  // namespace stockproof::detail
