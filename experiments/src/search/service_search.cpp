#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "search/pattern_search.hpp"
#include "search/searches.hpp"
#include "stockproof/detail/policy_table.hpp"

namespace stockproof::detail {
namespace {

constexpr std::size_t kMostExactScores = 20'000;

// With only these, a higher level just shifts the stock, so that service and holding cost rise with
// it. Any other feature leaves the search without its proof.
constexpr Features kShiftingFeatures =
    kAnyDemandModel +
    Features{Feature::kMachine,        Feature::kSetupTime,       Feature::kInstantSupply,
             Feature::kPeriodicReview, Feature::kOrderDelay,      Feature::kLevelsByState,
             Feature::kCopies,         Feature::kInitialPipeline, Feature::kResolution};

class ServiceSearch {
 public:
  ServiceSearch(const Scenario& open, const std::string& solver, double target,
                const engine::Control& control)
      : node_(open.nodes.front()),
        space_(open),
        solver_(solver),
        target_(target),
        shifts_(kShiftingFeatures.covers(features_of(open)) && solver != "markov" &&
                solver != "periodic-chain" && has_free_level()),
        search_(
            space_, target, [this](const Scenario& candidate) { return score(candidate); },
            [this, &control] {
              if (control.stopped()) throw NoAnswer("interrupted before the search was complete");
              return search_.points_scored() > kMostExactScores;
            }) {}

  [[nodiscard]] const PolicySpace& space() const { return space_; }

  std::pair<std::vector<Policy>, Optimality> run(const Point& start) {
    best_ = search_.descend_widely(start).front();
    if (!std::isfinite(search_.score(best_).cost)) throw NoAnswer(refusal_);
    if (!search_.meets_target(best_)) refuse_target(target_, search_.score(best_).fill_rate);
    const bool lot_is_free =
        node_.policy.type != PolicyType::kBaseStock && !node_.policy.order_quantity;
    bool proven = shifts_ && space_.size() == (lot_is_free ? 2U : 1U);
    if (shifts_ && lot_is_free) {
      proven = scan_lots() && proven && (solver_ == "poisson" || solver_ == "production");
    } else if (shifts_) {
      scan_levels(best_);
    }
    best_ = search_.descend(best_, 64);
    proven = proven && refusal_.empty() && search_.points_scored() <= kMostExactScores;
    return {space_.policies_at(best_), proven ? Optimality::kProven : Optimality::kLocal};
  }

 private:
  [[nodiscard]] bool has_free_level() const {
    const Policy& open = node_.policy;
    return open.type != PolicyType::kConstant && !open.reorder_point && !open.order_up_to &&
           !open.reorder_point_by_state && !open.order_up_to_by_state;
  }

  Score score(const Scenario& candidate) {
    try {
      const Metrics<double> metrics = analyze(candidate, {solver_}).metrics;
      const double cost = metrics.at(Metric::kCost);
      return {cost, metrics.at(Metric::kFillRate),
              cost - metrics.at(Metric::kBackorderCost) - metrics.at(Metric::kShortageCost)};
    } catch (const NoAnswer& reason) {
      refusal_ = reason.what();
      return {};
    }
  }

  // Tries every level, for this lot, that could be the best. Returns the lowest that meets the
  // target.
  Point scan_levels(Point point) {
    point = search_.lifted(point);
    while (search_.meets_target(moved(point, space_.lift(), -1)))
      point = moved(point, space_.lift(), -1);
    for (Point level = point;
         search_.meets_target(level) && search_.score(level).stock_cost < search_.score(best_).cost;
         level = moved(level, space_.lift(), 1)) {
      if (search_.is_better(level, best_)) best_ = level;
    }
    return point;
  }

  // No level of stock has a chance above 1/Q, and Poisson customers find the stock at 0 or more
  // with a chance of at least the target. So the mean stock is at least (target Q - 1)^2 / 2Q.
  bool scan_lots() {
    const double holding = node_.costs.holding * static_cast<double>(node_.count);
    Point point = space_.with_lots_times(best_, 0);
    for (double lot = 1; search_.points_scored() <= kMostExactScores; ++lot) {
      const double levels = std::max(0.0, target_ * lot - 1);
      if (holding * levels * levels / (2 * lot) >= search_.score(best_).cost) return true;
      point = space_.with_lots_times(scan_levels(point), (lot + 1) / lot);
      if (!std::isfinite(search_.score(point).cost)) break;
    }
    return false;
  }

  const Node& node_;
  PolicySpace space_;
  std::string solver_;
  double target_;
  bool shifts_;
  PatternSearch search_;
  Point best_;
  std::string refusal_;  // the solver's last
};

}  // namespace

Optimum search_for_service(const Scenario& scenario, const SearchOptions& options,
                           const engine::Control& control) {
  const double target = options.min_fill_rate.value();
  const Scenario open = open_for_search(scenario, options.optimize);
  const std::string solver = solver_for(scenario, options.optimize.solver);
  ServiceSearch search(open, solver, target, control);
  Point start = search.space().guess();
  try {
    Optimum cheapest = optimize(scenario, options.optimize);
    if (cheapest.analysis.metrics.at(Metric::kFillRate) >= target) {
      cheapest.analysis.notes.push_back(
          fmt::format("The cheapest policy already has a fill rate of {:g} or more.", target));
      return cheapest;
    }
    start = search.space().point_of(cheapest.policies);
  } catch (const NoAnswer&) {
    // A target may stand in for the cost of running short.
  }
  require_opposing_costs(scenario, search.space(), true);
  auto [policies, optimality] = search.run(start);
  Optimum optimum{policies, analyze(with_policies(scenario, policies), {solver}), optimality};
  optimum.analysis.notes.push_back(
      fmt::format("Only policies with a fill rate of {:g} or more were allowed.", target));
  add_current_cost(scenario, options.optimize.solver, optimum);
  return optimum;
}

}  // namespace stockproof::detail
