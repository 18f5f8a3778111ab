#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "search/level_calibration.hpp"
#include "search/rough_model.hpp"
#include "search/searches.hpp"
#include "search/selection.hpp"

namespace stockproof::detail {
namespace {

constexpr double kSearchPrecision = 0.005;
constexpr double kIndifferenceInPrecision = 0.3;
constexpr double kFirstSampleShare = 1.0 / 3000;
constexpr double kShareForExploring = 0.25;
constexpr double kShareBeforeSelection = 0.5;
constexpr double kMostSampleGrowth = 16;
constexpr std::size_t kMostLeaders = 4;

class SimulationSearch {
 public:
  SimulationSearch(const Problem& problem, double budget, const engine::Control& control)
      : problem_(problem),
        space_(problem.open, problem.free_cap, problem.by_period),
        starts_(starting_points()),
        indifference_(problem.scenario.run.precision.value_or(kSearchPrecision) *
                      kIndifferenceInPrecision),
        runs_(scenario_at(starts_.front()), budget, control) {}

  SimulatedOptimum run() {
    if (space_.size() == 0 && problem_.targets.empty())
      return report({.winner = {}, .complete = true, .meets_targets = true});
    explore();
    while (refine()) {
    }
    return report(select());
  }

 private:
  [[nodiscard]] Scenario scenario_at(const Point& point) const {
    return space_.scenario_at(point).value();
  }

  [[nodiscard]] std::vector<Point> starting_points() const {
    if (space_.size() > 0) require_opposing_costs(problem_.scenario, !problem_.targets.empty());
    std::vector<Point> starts{space_.guess()};
    if (const auto own = own_policies(problem_.scenario))
      starts.push_back(space_.point_of(own->front()));
    std::erase_if(starts, [&](const Point& start) { return !space_.scenario_at(start); });
    if (starts.empty() && problem_.open.nodes.front().policy.type == PolicyType::kConstant)
      throw NoAnswer("no constant order is both positive and stable");
    if (starts.empty())
      throw NoAnswer("the search found no policy to start from; give one in the scenario");
    return starts;
  }

  // Every policy of a stage meets the same random numbers.
  void next_stage(const Point& centre, double share, double until_share) {
    const Scenario scenario = scenario_at(centre);
    const RunSettings sample = runs_.sample(scenario, share, 2);
    sample_share_ = std::max(share, runs_.share_for(scenario, sample));
    const auto score = [this, sample](const Scenario& candidate) {
      ++tried_;
      return runs_.score(candidate, sample, problem_.targets);
    };
    const auto spent = [this, until_share] {
      constexpr std::uint64_t kScoresToMeetTargets = 8;
      return runs_.share_spent() > until_share &&
             (problem_.targets.empty() || tried_ >= kScoresToMeetTargets);
    };
    search_.emplace(space_, problem_.targets, score, spent,
                    Fineness{2 * indifference_, level_step_});
  }

  // A step of level that adds a small part of the indifference to the cost of holding.
  void choose_level_step(double cost) {
    const Node& node = problem_.scenario.nodes.front();
    const double life = node.shelf_life ? mean(*node.shelf_life) : HUGE_VAL;
    const double holding = static_cast<double>(node.count) *
                           (node.costs.holding + (node.costs.waste + node.costs.unit) / life);
    const double steps = indifference_ / 3 * cost / holding / space_.stock_in_lift();
    has_fine_levels_ = steps > 1.0 / 3;
    if (steps > 1)
      level_step_ =
          std::llround(std::min(steps, 1 + static_cast<double>(space_.level_scale()) / 8));
    level_step_ = std::max(level_step_, runs_.finest_step());
  }

  Point best_of(const std::vector<Point>& points) {
    Point best = search_->settled(points.front());
    for (const Point& point : points) {
      if (Point other = search_->settled(point); search_->is_better(other, best))
        best = std::move(other);
    }
    return best;
  }

  void explore() {
    next_stage(starts_.front(), kFirstSampleShare, kShareForExploring);
    if (const double cost = search_->score(starts_.front()).cost;
        std::isfinite(cost) && !problem_.targets.empty()) {
      choose_level_step(cost);
      next_stage(starts_.front(), kFirstSampleShare, kShareForExploring);
    }
    strides_ = search_->first_strides();
    leaders_ = search_->descend_widely(best_of(starts_), strides_);
    const Score& best = search_->score(leaders_.front());
    if (!std::isfinite(best.cost))
      throw NoAnswer("the work limit is too low to simulate one policy; raise run.max_events");
    if (!search_->meets_targets(leaders_.front()) && runs_.share_spent() < kShareForExploring)
      refuse_targets(problem_.targets, best.service);
    keep_those_near_the_best();
  }

  void keep_those_near_the_best() {
    const Score best = search_->score(leaders_.front());
    best_cost_ = best.cost;
    const double near = best.cost * (1 + 2 * indifference_) + 4 * best.noise;
    std::erase_if(leaders_, [&](const Point& end) {
      return end != leaders_.front() && search_->score(end).cost > near;
    });
    leaders_.resize(std::min(leaders_.size(), kMostLeaders));
  }

  // The standard error of the lowest level that meets the targets, in lifts.
  double edge_noise() {
    return std::min(static_cast<double>(space_.level_scale()),
                    static_cast<double>(level_step_) *
                        search_->score(leaders_.front()).margin_noise /
                        std::max(search_->margin_per_step(), 1e-12));
  }

  // Descends again on a larger sample. Returns false if that is not needed, or costs too much.
  bool refine() {
    const Score& last = search_->score(leaders_.front());
    const double scores = (problem_.targets.empty() ? 1 : 3) *
                          static_cast<double>(4 * search_->useful_moves().size() + leaders_.size());
    const double affordable = (kShareBeforeSelection - runs_.share_spent()) / scores;
    const double level_noise =
        has_fine_levels_ ? edge_noise() / static_cast<double>(level_step_) * indifference_ / 3 : 0;
    const bool is_precise = last.noise / last.cost + level_noise <= indifference_ / 4;
    if (is_precise || affordable < 3 * sample_share_) return false;
    next_stage(leaders_.front(), std::min(affordable, kMostSampleGrowth * sample_share_),
               kShareBeforeSelection);
    for (Point& leader : leaders_) leader = search_->settled(leader);
    const Point start = best_of(leaders_);
    std::erase(leaders_, start);
    for (std::size_t i = 0; i < strides_.size(); ++i)
      strides_[i] = std::min(2 * strides_[i], std::max(strides_[i], space_.moves()[i].scale / 2));
    leaders_.insert(leaders_.begin(), search_->descend(start, strides_));
    keep_those_near_the_best();
    return true;
  }

  // Levels on either side of a target's edge, as far as the noise could have hidden it.
  [[nodiscard]] std::vector<Point> ladder(const Point& leader, double reach) const {
    std::vector<Point> rungs;
    for (auto steps = static_cast<Quantity>(std::max(reach / 8, 1.0));; steps *= 2) {
      for (const Quantity sign : {1, -1})
        rungs.push_back(moved(leader, space_.lift(), sign * steps * level_step_));
      if (static_cast<double>(steps) >= reach) return rungs;
    }
  }

  Contest contest() {
    const bool has_targets = !problem_.targets.empty();
    const double reach = 6 * edge_noise() / static_cast<double>(level_step_);
    Contest contest{.candidates = leaders_, .indifference = indifference_};
    if (!has_targets) {
      if (is_modelled_well(problem_.open.nodes.front())) contest.favourite = starts_.front();
      contest.candidates.push_back(starts_.front());
    }
    contest.neighbours = [this, has_targets, reach](const Point& leader, int round) {
      std::vector<Point> near;
      if (has_targets) near = ladder(leader, reach / std::exp2(round - 1));
      for (const std::size_t i : search_->useful_moves()) {
        const Point& direction = space_.moves()[i].direction;
        if (has_targets && (direction == space_.lift() || level_step_ > 1)) continue;
        for (const Quantity sign : {1, -1})
          near.push_back(moved(leader, direction, sign * strides_[i]));
      }
      return near;
    };
    return contest;
  }

  Selection select() {
    const Point& leader = leaders_.front();
    // A contest among whole levels suits only an edge that the noise leaves in little doubt.
    const bool is_on_edge = !problem_.targets.empty() && space_.size() > 0 &&
                            (has_fine_levels_ || edge_noise() > 2) &&
                            !search_->meets_targets(moved(leader, space_.lift(), -level_step_));
    if (is_on_edge) {
      const double reach = std::max(2 * edge_noise(), static_cast<double>(level_step_));
      if (const std::optional<Selection> found =
              calibrate_level(space_, problem_.targets, leader, reach, indifference_, runs_))
        return *found;
    }
    return select_best(space_, problem_.targets, contest(), runs_);
  }

  [[nodiscard]] std::string distance_from_best(const Selection& selection) const {
    if (!selection.gap_bound) {
      return "The work limit came before policies could be compared with confidence, so nothing is "
             "known of the distance from the best. Raise run.max_events to go on.";
    }
    return fmt::format(
        "With 95% confidence, this {}is within {:.2g}% of {}. A policy that the search did not "
        "reach could be better.{}",
        !problem_.targets.empty() && selection.meets_targets ? "meets the target, and " : "",
        std::max(100 * *selection.gap_bound, 0.01),
        selection.compared > 0
            ? fmt::format("the best of the {} policies compared last", selection.compared)
            : "the cheapest level for its order sizes",
        *selection.gap_bound > 2 * indifference_ ? " Raise run.max_events to narrow that." : "");
  }

  // Never ordering is a valley of its own, whose cost needs no simulation.
  [[nodiscard]] std::vector<Policy> or_no_stock(const Selection& selection) const {
    const std::optional<Optimum> none =
        problem_.targets.empty() ? without_stock(problem_.open) : std::nullopt;
    return none && none->analysis.metrics.at(Metric::kCost) <= selection.cost.value_or(best_cost_)
               ? none->policies
               : std::vector{space_.policy_at(selection.winner)};
  }

  SimulatedOptimum report(const Selection& selection) {
    SimulatedOptimum optimum{.policies = or_no_stock(selection),
                             .selected = selection.complete,
                             .policies_tried = tried_,
                             .gap_bound = selection.gap_bound};
    const std::optional<std::string> approximation = runs_.approximation();
    runs_.cost_afresh(with_policies(problem_.scenario, optimum.policies),
                      own_policies(problem_.scenario) ? &problem_.scenario : nullptr, optimum);
    optimum.events = runs_.events();
    std::vector<std::string>& notes = optimum.simulation.notes;
    if (const auto advice = advice_not_to_stock(problem_.scenario, optimum.policies))
      notes.insert(notes.begin(), *advice);
    if (space_.size() > 0) notes.push_back(distance_from_best(selection));
    if (!problem_.targets.empty() && !selection.meets_targets)
      notes.push_back(fmt::format("The search did not confirm {}.", in_words(problem_.targets)));
    if (approximation) {
      notes.push_back(
          fmt::format("{} {}, which is an approximation. {}",
                      optimum.approximate ? "The search and these figures took" : "The search took",
                      *approximation,
                      optimum.approximate ? "Use simulate to follow each unit."
                                          : "The figures come from following each unit."));
    }
    return optimum;
  }

  const Problem& problem_;
  PolicySpace space_;
  std::vector<Point> starts_;
  double indifference_;
  SearchRuns runs_;
  std::optional<PatternSearch> search_;  // of the present stage
  double sample_share_ = 0;              // of the budget, for one policy
  double best_cost_ = 0;
  bool has_fine_levels_ = false;
  Quantity level_step_ = 1;
  Strides strides_;
  std::vector<Point> leaders_;
  std::uint64_t tried_ = 0;
};

}  // namespace

SimulatedOptimum search_by_simulation(const Problem& problem, double budget,
                                      const engine::Control& control) {
  return SimulationSearch(problem, budget, control).run();
}

}  // namespace stockproof::detail
