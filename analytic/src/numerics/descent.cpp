#include "numerics/descent.hpp"

#include <map>

#include "numerics/level_costs.hpp"

namespace stockproof::detail {

Point descend(Point start, const std::vector<Point>& directions,
              const std::function<double(const Point&)>& cost) {
  double least = cost(start);
  std::map<Point, double> known{{start, least}};
  const auto try_move = [&](const Point& direction, Quantity stride) {
    Point trial = start;
    for (std::size_t i = 0; i < trial.size(); ++i) trial[i] += stride * direction[i];
    const auto [entry, added] = known.try_emplace(trial);
    if (added) entry->second = cost(trial);
    if (!improves(entry->second, least)) return false;
    least = entry->second;
    start = trial;
    return true;
  };
  for (bool moved = true; moved;) {
    moved = false;
    for (const Point& direction : directions) {
      for (const Quantity sign : {1, -1}) {
        for (Quantity stride = sign; try_move(direction, stride); stride *= 2) moved = true;
      }
    }
  }
  return start;
}

}  // namespace stockproof::detail
