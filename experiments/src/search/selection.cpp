#include "search/selection.hpp"

#include <algorithm>
#include <cmath>
#include <set>

namespace stockproof::detail {
namespace {

constexpr double kWrongSelectionRate = 0.05;
constexpr std::size_t kMostCandidates = 24;
constexpr double kFirstRoundShare = 0.02;
constexpr double kRoundGrowth = 4;
constexpr double kNoisyGap = 0.01;
constexpr double kNoisyCost = 0.05;

/// What one round shows. The bounds that matter hold together, but for its share of the error rate.
class Look {
 public:
  Look(Paired paired, double error_rate, const Targets& targets)
      : paired_(std::move(paired)), targets_(targets) {
    // One side of each cost's gap to the best, one of each service, and the other of the best's.
    const std::size_t bounds = std::max<std::size_t>(1, size() - 1 + targets.size() * (size() + 1));
    const std::uint64_t samples =
        std::max<std::uint64_t>(2, paired_.members.front().diagnosis.sample_count);
    critical_ =
        engine::student_critical_value(2 * error_rate / static_cast<double>(bounds), samples - 1);
  }

  [[nodiscard]] std::size_t size() const { return paired_.members.size(); }

  [[nodiscard]] double cost(std::size_t i) const {
    return paired_.members[i].metrics.at(Metric::kCost).mean;
  }

  [[nodiscard]] double highest_cost(std::size_t i) const {
    return bound(paired_.members[i].metrics.at(Metric::kCost), 1);
  }

  // `side` is -1 for the lower bound, and 1 for the upper.
  [[nodiscard]] double shortfall(std::size_t i, double side) const {
    double most = 0;
    for (const auto& [metric, least] : targets_)
      most = std::max(most, least - bound(paired_.members[i].metrics.at(metric), side));
    return most;
  }

  [[nodiscard]] double gap(std::size_t i, std::size_t j, double side) const {
    return bound(paired_.cost_gaps[i][j], side);
  }

  /// The cheapest that surely meets the targets or, failing that, the one nearest to doing so.
  [[nodiscard]] std::size_t leader() const {
    const auto rank = [&](std::size_t i) { return std::pair(shortfall(i, -1), cost(i)); };
    std::size_t best = 0;
    for (std::size_t i = 1; i < size(); ++i) best = rank(i) < rank(best) ? i : best;
    return best;
  }

  [[nodiscard]] bool is_out(std::size_t i) const {
    const std::size_t best = leader();
    return i != best &&
           (shortfall(i, 1) > 0 || (shortfall(best, -1) == 0 && gap(i, best, -1) >= 0));
  }

  /// The most that a rival which may meet the targets could save, as a share of the cost.
  [[nodiscard]] double gap_bound(std::size_t winner) const {
    double most = 0;
    for (std::size_t i = 0; i < size(); ++i) {
      if (shortfall(i, 1) == 0) most = std::max(most, gap(winner, i, 1));
    }
    return most > 0 ? most / cost(winner) : 0;
  }

  /// Whether the sample is too noisy to prefer the leader. A cost that is itself hardly known
  /// comes from rare events, whose differences are too skewed for their intervals.
  [[nodiscard]] bool is_no_evidence_against(std::size_t i) const {
    const std::size_t best = leader();
    const Estimate& excess = paired_.cost_gaps[i][best];
    if (highest_cost(best) > (1 + kNoisyCost) * cost(best) && cost(i) <= highest_cost(best))
      return gap_bound(best) > kNoisyGap;
    return gap_bound(best) > kNoisyGap && excess.mean <= 2 * excess.standard_error;
  }

 private:
  [[nodiscard]] double bound(const Estimate& estimate, double side) const {
    return estimate.mean + side * critical_ * estimate.standard_error;
  }

  Paired paired_;
  const Targets& targets_;
  double critical_;
};

/// The candidates still in the contest. None comes back once it is out.
class Entrants {
 public:
  explicit Entrants(const PolicySpace& space) : space_(space) {}

  /// Returns whether any is new.
  bool add(const std::vector<Point>& points) {
    const std::size_t before = points_.size();
    for (const Point& point : points) {
      if (points_.size() < kMostCandidates && seen_.insert(point).second &&
          space_.scenario_at(point))
        points_.push_back(point);
    }
    return points_.size() > before;
  }

  // A short sample may lack the rare long shortages that the favourite's stock is for.
  void drop_those_out(const Look& look, const std::optional<Point>& favourite) {
    std::vector<Point> left{points_[look.leader()]};
    for (std::size_t i = 0; i < points_.size(); ++i) {
      if (i != look.leader() && (!look.is_out(i) || points_[i] == favourite))
        left.push_back(points_[i]);
    }
    points_ = std::move(left);
  }

  [[nodiscard]] const std::vector<Point>& points() const { return points_; }
  [[nodiscard]] std::size_t entered() const { return seen_.size(); }

  [[nodiscard]] std::vector<Scenario> scenarios() const {
    std::vector<Scenario> all;
    all.reserve(points_.size());
    for (const Point& point : points_) all.push_back(space_.scenario_at(point).value());
    return all;
  }

 private:
  const PolicySpace& space_;
  std::vector<Point> points_;
  std::set<Point> seen_;
};

Selection verdict_of(const Look& look, const std::vector<Point>& points, const Contest& contest) {
  std::size_t winner = look.leader();
  const auto favourite =
      static_cast<std::size_t>(std::ranges::find(points, contest.favourite) - points.begin());
  if (favourite < points.size() && look.is_no_evidence_against(favourite)) winner = favourite;
  const bool meets_targets = look.shortfall(winner, -1) == 0;
  const double gap_bound = look.gap_bound(winner);
  return {points[winner], meets_targets && gap_bound <= contest.indifference, meets_targets,
          gap_bound, look.highest_cost(winner)};
}

}  // namespace

Selection select_best(const PolicySpace& space, const Targets& targets, const Contest& contest,
                      SearchRuns& runs) {
  Entrants entrants(space);
  entrants.add(contest.candidates);
  entrants.add(contest.neighbours(contest.candidates.front(), 1));
  Selection selection{contest.favourite.value_or(contest.candidates.front())};
  double share = kFirstRoundShare;
  for (int round = 1;; ++round, share *= kRoundGrowth) {
    const double left = 1 - runs.share_spent();
    // The last round takes all that is left.
    if (share * (1 + kRoundGrowth / 2) > left) share = left;
    std::optional<Paired> paired = runs.compare_within(entrants.scenarios(), share);
    if (!paired) return selection;
    share = std::max(share, left - (1 - runs.share_spent()));
    // These shares of the error rate add up to 1 over all rounds.
    const Look look(*std::move(paired), kWrongSelectionRate / (round * (round + 1)), targets);
    selection = verdict_of(look, entrants.points(), contest);
    selection.compared = entrants.entered();
    entrants.drop_those_out(look, contest.favourite);
    // A leader has not won until it has met its own neighbours.
    const bool goes_on = entrants.add(contest.neighbours(entrants.points().front(), round + 1));
    if (!goes_on && (selection.complete || look.shortfall(look.leader(), 1) > 0)) return selection;
    if (1 - runs.share_spent() < share / 2) return selection;
  }
}

}  // namespace stockproof::detail
