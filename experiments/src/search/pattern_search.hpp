#pragma once

#include <cmath>
#include <functional>
#include <map>
#include <vector>

#include "search/policy_space.hpp"
#include "search/targets.hpp"

namespace stockproof::detail {

struct Score {
  double cost = HUGE_VAL;       ///< infinite for a policy that cannot be used
  std::vector<double> service;  ///< for each target
  double stock_cost = 0;        ///< all but the cost of backorders and shortages
  double noise = 0;             ///< the cost's standard error
  double margin_noise = 0;      ///< and that of the margin over the targets
};

/// How fine a search is. By default it takes every step that helps.
struct Fineness {
  double flat = 0;          ///< a share of the cost: strides that change it less are short enough
  Quantity level_step = 1;  ///< the least change of level that is tried to meet a target
};

/// For each of a space's moves.
using Strides = std::vector<Quantity>;

/// A local search on scores that do not change: exact ones, or those of one fixed sample.
class PatternSearch {
 public:
  using Scorer = std::function<Score(const Scenario&)>;

  /// Once `spent` is true, it scores no new point and ends where it is.
  PatternSearch(const PolicySpace& space, Targets targets, Scorer scorer,
                std::function<bool()> spent, Fineness fineness = {});

  const Score& score(const Point& point);
  bool meets_targets(const Point& point);
  /// One that meets the targets beats one that does not.
  bool is_better(const Point& point, const Point& than);

  void set_fineness(Fineness fineness) { fineness_ = fineness; }
  /// The lowest point on the line that meets the targets; `point` itself if none does.
  Point edge_along(const Point& point, const Point& direction);
  /// The point or, if that is better, the lowest level for its lots that meets the targets.
  Point settled(const Point& point);
  /// No move improves the result. The strides are left as they ended.
  Point descend(Point point, Strides& strides);
  /// Descents from the point, and from smaller and larger lots. The best come first.
  std::vector<Point> descend_widely(const Point& point, Strides& strides);

  [[nodiscard]] Strides first_strides() const;
  /// The moves that lead somewhere new. Under a target, several end on the same edge.
  [[nodiscard]] const std::vector<std::size_t>& useful_moves() const { return useful_moves_; }
  /// How much a step of level last added to the margin over the targets; 0 if that is not known.
  [[nodiscard]] double margin_per_step() const { return margin_per_step_; }
  [[nodiscard]] std::size_t points_scored() const { return scores_.size(); }

 private:
  double margin(const Point& point);
  bool improve_along(Point& point, const Point& direction, Quantity stride);
  bool shorten(const Point& point, Strides& strides);
  Point best_level(Point point);

  const PolicySpace& space_;
  Targets targets_;
  Scorer scorer_;
  std::function<bool()> spent_;
  Fineness fineness_;
  std::vector<std::size_t> useful_moves_;
  double margin_per_step_ = 0;
  std::map<Point, Score> scores_;
  Score unusable_;
};

}  // namespace stockproof::detail
