#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "search/pattern_search.hpp"
#include "search/searches.hpp"
#include "stockproof/detail/policy_table.hpp"
#include "stockproof/detail/work_budget.hpp"

namespace stockproof::detail {
namespace {

constexpr std::size_t kMostExactScores = 20'000;  // where no budget is open
constexpr double kWorkToSetUpAnalysis = 8e3;
constexpr double kScoresForEachParameter = 12;
constexpr Fineness kCoarse{.flat = 1e-3};

// With only these, a higher level just shifts the stock, so that service and holding cost rise with
// it. Any other feature leaves the search without its proof.
constexpr Features kShiftingFeatures =
    kAnyDemandModel + Features{Feature::kMachine,       Feature::kSetupTime,
                               Feature::kInstantSupply, Feature::kPeriodicReview,
                               Feature::kOrderDelay,    Feature::kLevelsByState,
                               Feature::kCopies,        Feature::kInitialPipeline,
                               Feature::kResolution,    Feature::kOrderSizes};

class ExactSearch {
 public:
  ExactSearch(const Problem& problem, const engine::Control& control)
      : problem_(problem),
        node_(problem.open.nodes.front()),
        space_(problem.open, problem.free_cap, problem.by_period),
        solver_(solver_for(with_policies(problem.open, {space_.policy_at(space_.guess())}),
                           problem.options.optimize.solver)),
        search_(
            space_, problem.targets, [this](const Scenario& candidate) { return score(candidate); },
            [this, &control] {
              if (control.stopped()) throw NoAnswer("interrupted before the search was complete");
              return cut_short_ = cut_short_ || !can_afford(2);
            },
            kCoarse) {}

  Optimum run() {
    if (space_.size() > 0) require_opposing_costs(problem_.scenario, !problem_.targets.empty());
    descend();
    const bool proven = prove() && refusal_.empty() && !cut_short_;
    const std::vector<Policy> policies{space_.policy_at(best_)};
    Optimum optimum{policies, analyze(with_policies(problem_.scenario, policies), {solver_}),
                    proven      ? Optimality::kProven
                    : is_local_ ? Optimality::kLocal
                                : Optimality::kHeuristic};
    if (!proven && (cut_short_ || proof_is_long_))
      optimum.analysis.notes.emplace_back("A fuller search would take longer; --exact makes it.");
    return optimum;
  }

 private:
  [[nodiscard]] bool can_afford(double scores) const {
    const WorkBudget* budget = WorkBudget::current();
    if (budget == nullptr)
      return static_cast<double>(search_.points_scored()) + scores < kMostExactScores;
    // Some is kept for the winner's figures, and those of the scenario's own policy.
    return budget->left() > (scores + 3) * work_in_score_;
  }

  Score score(const Scenario& candidate) {
    WorkBudget* budget = WorkBudget::current();
    const double before = budget != nullptr ? budget->spent() : 0;
    Metrics<double> metrics;
    try {
      metrics = analyze(candidate, {solver_}).metrics;
      if (budget != nullptr) budget->charge(kWorkToSetUpAnalysis, "the search");
    } catch (const OverBudget&) {
      if (search_.points_scored() == 0 || budget == nullptr) throw;
      cut_short_ = true;
      return {};
    } catch (const NoAnswer& reason) {
      refusal_ = reason.what();
      return {};
    }
    if (budget != nullptr) work_in_score_ = budget->spent() - before;
    const double cost = metrics.at(Metric::kCost);
    Score found{.cost = cost,
                .stock_cost =
                    cost - metrics.at(Metric::kBackorderCost) - metrics.at(Metric::kShortageCost)};
    for (const Target& target : problem_.targets) {
      if (!metrics.contains(target.metric))
        throw NoAnswer(fmt::format("the solver {} gives no {}", solver_, name(target.metric)));
      found.service.push_back(metrics.at(target.metric));
    }
    return found;
  }

  void descend() {
    const auto parameters = static_cast<double>(space_.size());
    search_.score(space_.guess());
    Strides strides = search_.first_strides();
    cut_short_ = !can_afford(kScoresForEachParameter * parameters *
                             (space_.is_by_period() ? 3 : parameters));
    best_ = search_.descend_widely(space_.guess(), strides).front();
    if (cut_short_) throw OverBudget("the search on exact costs would pass the limit on its work");
    if (!std::isfinite(search_.score(best_).cost))
      throw NoAnswer(refusal_.empty() ? "the search found no policy to start from" : refusal_);
    if (!search_.meets_targets(best_))
      refuse_targets(problem_.targets, search_.score(best_).service);
    search_.set_fineness({});
    best_ = search_.descend(best_, strides);
    is_local_ = !cut_short_;
  }

  // Tries every policy that could be better, if it can tell which those are.
  bool prove() {
    const Policy& open = node_.policy;
    const bool has_free_level = open.type != PolicyType::kConstant && !open.reorder_point &&
                                !open.order_up_to && !open.reorder_point_by_state &&
                                !open.order_up_to_by_state;
    if (space_.size() == 0) return true;
    if (problem_.free_cap || !has_free_level || solver_ == "markov" ||
        solver_ == "periodic-chain" || !kShiftingFeatures.covers(features_of(problem_.open)))
      return false;
    if (open.type == PolicyType::kBaseStock || open.order_quantity) {
      scan_levels(best_);
      return space_.size() == 1;
    }
    const bool has_bound =
        solver_ == "poisson" || (solver_ == "production" && node_.service.fill_rate);
    return scan_lots() && has_bound && space_.size() == 2;
  }

  // Tries every level, for this lot, that could be the best. Returns the lowest that meets the
  // targets.
  Point scan_levels(const Point& point) {
    Point lowest = search_.edge_along(point, space_.lift());
    for (Point level = lowest; search_.meets_targets(level) &&
                               search_.score(level).stock_cost < search_.score(best_).cost;
         level = moved(level, space_.lift(), 1)) {
      if (search_.is_better(level, best_)) best_ = level;
    }
    return lowest;
  }

  // The least mean stock, for Poisson demand, of any larger lot that meets the targets.
  [[nodiscard]] double least_stock(double lot) const {
    // No level has a chance above 1/Q, and the stock is 0 or more with a chance of the fill rate.
    const double levels = std::max(0.0, node_.service.fill_rate.value_or(0) * lot - 1);
    const double by_fill_rate = levels * levels / (2 * lot);
    if (solver_ != "poisson" || !node_.service.cycle_service) return by_fill_rate;
    // By Cantelli's inequality, the reorder point is not far below the mean lead-time demand.
    const double demand =
        unit_rate(node_.demand) * mean(std::get<LeadTimeSupply>(node_.supply.source).lead_time);
    return std::max(by_fill_rate,
                    lot / 2 - std::sqrt(demand * (1 / *node_.service.cycle_service - 1)));
  }

  bool scan_lots() {
    const double holding = node_.costs.holding * static_cast<double>(node_.count);
    const auto is_too_large = [&](double lot) {
      return holding * least_stock(lot) >= search_.score(best_).cost;
    };
    double lots = 1;
    while (lots < 1e9 && !is_too_large(lots)) lots = std::ceil(1.1 * lots);
    if (lots >= 1e9) return false;
    proof_is_long_ = !can_afford(3 * lots);
    if (proof_is_long_) return false;
    Point point = space_.with_lots_times(best_, 0);
    for (Quantity lot = 1; !is_too_large(static_cast<double>(lot)); ++lot) {
      point = scan_levels(space_.with_lot(point, lot));
      if (!search_.meets_targets(point)) return false;
    }
    return true;
  }

  const Problem& problem_;
  const Node& node_;
  PolicySpace space_;
  std::string solver_;
  PatternSearch search_;
  Point best_;
  std::string refusal_;  // the solver's last
  double work_in_score_ = 0;
  bool cut_short_ = false;
  bool is_local_ = false;
  bool proof_is_long_ = false;
};

// The solver's own optimum, if it happens to meet the targets.
std::optional<Optimum> cheapest_if_it_serves(const Problem& problem) try {
  std::optional<WorkBudget> half;
  if (const WorkBudget* budget = WorkBudget::current()) half.emplace(budget->left() / 2);
  Optimum cheapest = optimize(problem.scenario, problem.options.optimize);
  const Metrics<double>& metrics = cheapest.analysis.metrics;
  for (const auto& [metric, least] : problem.targets) {
    if (!metrics.contains(metric) || metrics.at(metric) < least) return std::nullopt;
  }
  cheapest.analysis.notes.push_back(
      fmt::format("The cheapest policy already has {}.", in_words(problem.targets)));
  return cheapest;
} catch (const NoAnswer&) {
  return std::nullopt;  // a target may stand in for the cost of running short
}

}  // namespace

Optimum search_exact_costs(const Problem& problem, const engine::Control& control) {
  ExactSearch search(problem, control);
  const bool is_static = !problem.by_period && varies_in_time(problem.open);
  if (!problem.free_cap && !is_static && !problem.targets.empty()) {
    if (std::optional<Optimum> cheapest = cheapest_if_it_serves(problem))
      return *std::move(cheapest);
  }
  Optimum optimum = search.run();
  if (problem.targets.empty()) {
    prefer_no_stock_if_cheaper(problem.open, optimum);
  } else {
    optimum.analysis.notes.push_back(
        fmt::format("Only policies with {} were allowed.", in_words(problem.targets)));
  }
  add_current_cost(problem.scenario, problem.options.optimize.solver, optimum);
  return optimum;
}

}  // namespace stockproof::detail
