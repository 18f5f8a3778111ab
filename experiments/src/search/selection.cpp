#include <algorithm>
#include <cmath>

#include "search/searches.hpp"

namespace stockproof::detail {
namespace {

constexpr double kWrongSelectionRate = 0.05;

/// What one look shows. All its bounds hold together, but for its share of the error rate.
class Look {
 public:
  Look(Paired paired, double error_rate, double target)
      : paired_(std::move(paired)), target_(target) {
    const auto count = static_cast<double>(paired_.members.size());
    const double intervals = count * (count - 1) / 2 + (target > 0 ? count : 0);
    const std::uint64_t samples =
        std::max<std::uint64_t>(2, paired_.members.front().diagnosis.sample_count);
    critical_ = engine::student_critical_value(error_rate / std::max(intervals, 1.0), samples - 1);
  }

  [[nodiscard]] double cost(std::size_t i) const {
    return paired_.members[i].metrics.at(Metric::kCost).mean;
  }

  // `side` is -1 for the lower bound, and 1 for the upper.
  [[nodiscard]] double fill_over_target(std::size_t i, double side) const {
    return target_ > 0 ? bound(paired_.members[i].metrics.at(Metric::kFillRate), side) - target_
                       : 0;
  }

  [[nodiscard]] double gap(std::size_t i, std::size_t j, double side) const {
    return bound(paired_.cost_gaps[i][j], side);
  }

  /// The cheapest that surely meets the target or, failing that, the one nearest to doing so.
  [[nodiscard]] std::size_t leader() const {
    const auto rank = [&](std::size_t i) {
      return std::pair(std::max(0.0, -fill_over_target(i, -1)), cost(i));
    };
    std::size_t best = 0;
    for (std::size_t i = 1; i < paired_.members.size(); ++i) best = rank(i) < rank(best) ? i : best;
    return best;
  }

 private:
  [[nodiscard]] double bound(const Estimate& estimate, double side) const {
    return estimate.mean + side * critical_ * estimate.standard_error;
  }

  Paired paired_;
  double target_;
  double critical_;
};

}  // namespace

Selection select_best(const PolicySpace& space, std::vector<Point> candidates, RunSettings run,
                      double indifference, double min_fill_rate, std::uint64_t last_event,
                      ProgressMeter& progress) {
  // A rival that may just meet the target stops counting once it cannot do so by this much.
  const double fill_indifference = 0.01 * (1 - min_fill_rate);
  for (double look_number = 1;; ++look_number) {
    std::vector<Scenario> scenarios;
    scenarios.reserve(candidates.size());
    for (const Point& point : candidates) scenarios.push_back(space.scenario_at(point).value());
    run.seed = fresh_seed(run.seed, 1000);
    Paired paired = simulate_paired(scenarios, run, progress.control());
    const std::uint64_t events_each = paired.members.front().events / candidates.size();
    progress.count(paired.members.front().events);
    // These shares add up to 1 over all looks.
    const Look look(std::move(paired), kWrongSelectionRate / (look_number * (look_number + 1)),
                    min_fill_rate);

    const std::size_t leader = look.leader();
    Selection selection{candidates[leader], false, look.fill_over_target(leader, -1) >= 0};
    selection.complete = selection.meets_target;
    std::vector<Point> left{selection.winner};
    for (std::size_t i = 0; i < candidates.size(); ++i) {
      const bool beaten = selection.meets_target && look.gap(i, leader, -1) >= 0;
      if (i == leader || beaten || look.fill_over_target(i, 1) < 0) continue;
      left.push_back(candidates[i]);
      const bool matters = min_fill_rate == 0 || look.fill_over_target(i, 1) > fill_indifference;
      if (matters && look.gap(leader, i, 1) > indifference * look.cost(leader))
        selection.complete = false;
    }
    const bool hopeless = look.fill_over_target(leader, 1) < 0 && left.size() == 1;
    if (selection.complete || hopeless ||
        progress.events() + 2 * (events_each + 100) * left.size() > last_event)
      return selection;
    candidates = std::move(left);
    *run.replications *= 2;
  }
}

}  // namespace stockproof::detail
