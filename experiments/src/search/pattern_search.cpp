#include "search/pattern_search.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace stockproof::detail {
namespace {

// What is left of a direction once the levels are put back, with its sign and length taken out.
Point apart_from(const Point& lift, const Point& direction) {
  const auto lifted = std::ranges::find(lift, 1);
  Point rest =
      lifted == lift.end() ? direction : moved(direction, lift, -direction[lifted - lift.begin()]);
  const auto first = std::ranges::find_if(rest, [](Quantity entry) { return entry != 0; });
  if (first == rest.end()) return rest;
  const Quantity divisor = *first;
  if (std::ranges::all_of(rest, [&](Quantity entry) { return entry % divisor == 0; }))
    std::ranges::for_each(rest, [&](Quantity& entry) { entry /= divisor; });
  return rest;
}

// Salvage can make a cost negative.
double less_by(double share, double cost) {
  return cost * (cost < 0 ? 1 + share : 1 - share);
}

Quantity whole_steps(double steps, Quantity least, Quantity most) {
  return static_cast<Quantity>(
      std::clamp(std::ceil(steps), static_cast<double>(least), static_cast<double>(most)));
}

}  // namespace

PatternSearch::PatternSearch(const PolicySpace& space, Targets targets, Scorer scorer,
                             std::function<bool()> spent, Fineness fineness)
    : space_(space),
      targets_(std::move(targets)),
      scorer_(std::move(scorer)),
      spent_(std::move(spent)),
      fineness_(fineness) {
  std::vector<Point> seen;
  for (std::size_t i = 0; i < space.moves().size(); ++i) {
    const Point rest = apart_from(space.lift(), space.moves()[i].direction);
    if (!targets_.empty() && std::ranges::count(seen, rest) > 0) continue;
    seen.push_back(rest);
    useful_moves_.push_back(i);
  }
}

const Score& PatternSearch::score(const Point& point) {
  if (const auto known = scores_.find(point); known != scores_.end()) return known->second;
  if (!scores_.empty() && spent_()) return unusable_;
  const std::optional<Scenario> scenario = space_.scenario_at(point);
  return scenario ? scores_[point] = scorer_(*scenario) : unusable_;
}

double PatternSearch::margin(const Point& point) {
  const Score& found = score(point);
  if (!std::isfinite(found.cost)) return -HUGE_VAL;
  double least = HUGE_VAL;
  for (std::size_t i = 0; i < targets_.size(); ++i)
    least = std::min(least, targets_[i].margin(found.service[i]));
  return least;
}

bool PatternSearch::meets_targets(const Point& point) {
  return margin(point) >= 0;
}

bool PatternSearch::is_better(const Point& point, const Point& than) {
  if (!meets_targets(than)) return margin(point) > margin(than);
  return meets_targets(point) && score(point).cost < less_by(1e-11, score(than).cost);
}

// Secants find it in a few steps, as the margin is close to linear.
Point PatternSearch::edge_along(const Point& point, const Point& direction) {
  constexpr Quantity kFurthest = Quantity{1} << 30U;
  const auto at = [&](Quantity steps) {
    return moved(point, direction, steps * fineness_.level_step);
  };
  const auto learn = [&](Quantity from, Quantity to) {
    const double slope = (margin(at(to)) - margin(at(from))) / static_cast<double>(to - from);
    if (std::isfinite(slope) && slope > 0) margin_per_step_ = slope;
    return slope;
  };
  const Quantity sign = meets_targets(point) ? -1 : 1;
  const Quantity usual = std::max<Quantity>(1, space_.level_scale() / fineness_.level_step);
  Quantity near = 0;
  Quantity far = 0;
  for (Quantity least = 1; meets_targets(at(far)) == (sign < 0); least *= 2) {
    if (least > kFurthest) return point;
    near = far;
    const double expected = margin_per_step_ > 0 ? std::abs(margin(at(near))) / margin_per_step_
                                                 : static_cast<double>(usual) / 4;
    far += sign * whole_steps(expected, least, 2 * least * usual);
    // Service that has stopped rising will not get there.
    if (!(learn(near, far) > 0) && sign > 0 && least > 8 && far > 8 * usual &&
        (!std::isfinite(score(at(far)).cost) || std::ranges::min(score(at(far)).service) > 0))
      return point;
  }
  Quantity low = std::min(near, far);
  Quantity high = std::max(near, far);
  for (int round = 1; high - low > 1; ++round) {
    const double slope = learn(low, high);
    const Quantity middle = std::isfinite(slope) && round % 3 != 0
                                ? low + whole_steps(-margin(at(low)) / slope, 1, high - low - 1)
                                : std::midpoint(low, high);
    (meets_targets(at(middle)) ? high : low) = middle;
  }
  return at(high);
}

// Under a target the best points lie along its edge, which no single move follows.
Point PatternSearch::settled(const Point& point) {
  if (targets_.empty() || space_.size() == 0 || !std::isfinite(score(point).cost)) return point;
  Point edge = edge_along(point, space_.lift());
  return is_better(edge, point) ? edge : point;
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

// If a stride either way adds at most e to a parabola, its lowest point is at most e/8 lower.
bool PatternSearch::shorten(const Point& point, Strides& strides) {
  const Score& here = score(point);
  const double flat = fineness_.flat > 0 ? std::max(fineness_.flat * here.cost, here.noise) : -1;
  bool shortened = false;
  for (const std::size_t i : useful_moves_) {
    if (strides[i] == 1) continue;
    double rise = 0;
    for (const Quantity sign : {1, -1}) {
      const Point next = settled(moved(point, space_.moves()[i].direction, sign * strides[i]));
      rise = std::max(rise, meets_targets(next) ? score(next).cost - here.cost : HUGE_VAL);
    }
    if (rise <= flat || spent_()) continue;
    strides[i] /= 2;
    shortened = true;
  }
  return shortened;
}

Strides PatternSearch::first_strides() const {
  Strides strides(space_.moves().size());
  std::ranges::transform(space_.moves(), strides.begin(),
                         [](const Move& move) { return std::max<Quantity>(1, move.scale / 2); });
  return strides;
}

Point PatternSearch::descend(Point point, Strides& strides) {
  point = settled(point);
  for (bool moving = true; moving;) {
    moving = false;
    for (const std::size_t i : useful_moves_)
      moving = improve_along(point, space_.moves()[i].direction, strides[i]) || moving;
    moving = moving || shorten(point, strides);
  }
  return point;
}

// Roughly, as it only has to show whether a lot is worth a descent.
Point PatternSearch::best_level(Point point) {
  point = settled(point);
  for (const Quantity parts : {2, 4, 8}) {
    if (targets_.empty())
      improve_along(point, space_.lift(), std::max<Quantity>(1, space_.level_scale() / parts));
  }
  return point;
}

std::vector<Point> PatternSearch::descend_widely(const Point& point, Strides& strides) {
  constexpr double kPromising = 1.03;
  constexpr std::size_t kMostDescents = 4;
  const auto rank = [&](const Point& end) {
    return std::pair(!meets_targets(end), score(end).cost);
  };
  std::vector<Point> ends{descend(point, strides)};
  // A better valley may have a better neighbour of its own.
  for (Point centre; centre != ends.front();) {
    centre = ends.front();
    std::vector<Point> starts = space_.other_lots(centre);
    for (Point& start : starts) start = best_level(start);
    std::ranges::stable_sort(starts, {}, rank);
    starts.resize(std::min(starts.size(), kMostDescents));
    for (const Point& start : starts) {
      if (meets_targets(centre) && rank(start) > std::pair(false, kPromising * score(centre).cost))
        break;
      Strides own = strides;
      Point end = descend(start, own);
      if (meets_targets(end) && std::ranges::count(ends, end) == 0) ends.push_back(std::move(end));
    }
    std::ranges::stable_sort(ends, {}, rank);
    const Score& best = score(ends.front());
    if (!(best.cost < less_by(fineness_.flat, score(centre).cost) - best.noise)) break;
  }
  return ends;
}

}  // namespace stockproof::detail
