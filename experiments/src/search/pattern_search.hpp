#pragma once

#include <cmath>
#include <functional>
#include <map>
#include <optional>

#include "search/policy_space.hpp"

namespace stockproof::detail {

struct Score {
  double cost = HUGE_VAL;  ///< infinite for a policy that cannot be used
  double fill_rate = 0;
  double stock_cost = 0;  ///< all but the cost of backorders and shortages
};

/// A local search on scores that do not change: exact ones, or those of one fixed sample.
class PatternSearch {
 public:
  using Scorer = std::function<Score(const Scenario&)>;

  /// Once `spent` is true, it scores no new point and ends where it is.
  PatternSearch(const PolicySpace& space, double min_fill_rate, Scorer scorer,
                std::function<bool()> spent);

  const Score& score(const Point& point);
  bool meets_target(const Point& point);
  /// One that meets the target beats one that does not.
  bool is_better(const Point& point, const Point& than);

  /// Raises the point's levels just far enough to meet the target, if that is possible.
  Point lifted(const Point& point);
  /// No move improves the result. Strides start at `1 / fineness` of each move's scale.
  Point descend(Point point, Quantity fineness);
  /// Descents from the point, and from smaller and larger lots. The best come first.
  std::vector<Point> descend_widely(const Point& point);

  [[nodiscard]] std::size_t points_scored() const { return scores_.size(); }

 private:
  Point raise_to_target(const Point& point, const Point& direction);
  Point settled(const Point& point);
  bool improve_along(Point& point, const Point& direction, Quantity stride);

  const PolicySpace& space_;
  double target_;
  Scorer scorer_;
  std::function<bool()> spent_;
  std::map<Point, Score> scores_;
  Score unusable_;
};

/// Throws NoAnswer with the best fill rate that was seen.
[[noreturn]] void refuse_target(double min_fill_rate, double best_seen);

}  // namespace stockproof::detail
