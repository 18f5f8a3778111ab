// The best policies with no delay come from the warehouse's search. A delay is then sought
// downhill from them, among orders of whole batches, since only that model covers one.

#include <algorithm>
#include <boost/math/tools/minima.hpp>
#include <cmath>

#include "echelon/two_echelon.hpp"
#include "echelon/warehouse_search.hpp"
#include "numerics/descent.hpp"
#include "numerics/level_costs.hpp"
#include "stockproof/detail/tree.hpp"

namespace stockproof::detail {
namespace {

constexpr double kWorkForDelay = 1e9;
constexpr Quantity kDelaySteps = 16;

EchelonCosts costs_in(const Solution& solution, const Scenario& scenario, std::size_t upper) {
  const Node& retailer = scenario.nodes[1 - upper];
  return {cost_of(solution.nodes[upper], scenario.nodes[upper].costs),
          static_cast<double>(retailer.count) * cost_of(solution.nodes[1 - upper], retailer.costs)};
}

class DelayDescent {
 public:
  DelayDescent(const Scenario& open, std::size_t upper, std::optional<double> min_fill_rate)
      : trial_(open),
        upper_(upper),
        supplier_(open.nodes[upper]),
        retailer_(open.nodes[1 - upper]),
        most_empty_(std::min(most_short(min_fill_rate), most_short(retailer_.service.fill_rate))) {}

  /// The supplier's policy is of type QRT.
  [[nodiscard]] const std::vector<Policy>& policies() const { return policies_; }
  [[nodiscard]] const EchelonCosts& costs() const { return costs_; }

  // A long delay at one reorder point is nearly no delay at the one a batch below.
  void descend_from(Window supplier, Window retailer) {
    const WindowLimits limits = limits_of(supplier_.policy);
    const Quantity batch = retailer.width();
    reorder_point_ = retailer.low;
    std::vector<Point> directions;
    if (!supplier_.policy.delay) directions.push_back({0, 0, 0, 1});
    if (!limits.low) directions.insert(directions.end(), {{1, 0, 0, 0}, {batch, 0, 0, 0}});
    if (!limits.width) directions.push_back({0, batch, 0, 0});
    if (!limits_of(retailer_.policy).width) directions.push_back({0, 0, 1, 0});
    for (const Quantity up : {0, 1, 2}) {
      if (up > 0 && limits.low) break;
      const Point end = descend(
          {supplier.low + up * batch, supplier.width(), batch, kDelaySteps * (1 + up) / 4},
          directions,
          [&](const Point& point) { return cost_at(point, static_cast<double>(point[3])); });
      if (supplier_.policy.delay || policies_.empty()) continue;
      const auto steps = static_cast<double>(end[3]);
      boost::math::tools::brent_find_minima(
          [&](double finer) { return std::min(cost_at(end, finer), 2 * costs_.system()); },
          std::max(0.0, steps - 1), std::min<double>(kDelaySteps, steps + 1), 24);
    }
  }

 private:
  // The point has the supplier's reorder point and lot, and the retailers' lot.
  double cost_at(const Point& point, double delay_steps) {
    const Quantity batch = point[2];
    if (batch < 1 || point[1] < 1 || delay_steps < 0 || delay_steps > kDelaySteps) return HUGE_VAL;
    const Quantity lot =
        limits_of(supplier_.policy)
            .width.value_or(batch * std::max<Quantity>(1, (point[1] + batch / 2) / batch));
    if (point[0] + lot < -2 * batch && !limits_of(supplier_.policy).low) return HUGE_VAL;
    Policy& above = trial_.nodes[upper_].policy =
        policy_from(PolicyType::kQRT, {point[0], point[0] + lot});
    Policy& below = trial_.nodes[1 - upper_].policy =
        policy_from(retailer_.policy.type, {0, batch});
    if (unmet_whole_batches(trial_.nodes[upper_], trial_.nodes[1 - upper_])) return HUGE_VAL;
    const TwoEchelon model(trial_, merged_stream);
    above.delay = supplier_.policy.delay.value_or(std::min(
        time_for_orders(model.retailers(), 1),
        delay_steps / (kDelaySteps - delay_steps + 1e-12) / model.retailers().order_rate()));
    const std::function<Solution(Quantity)> solve = model.by_retailer_top(point[0], *above.delay);
    const Quantity top = best_top(solve, batch);
    const Solution solution = solve(top);
    const Rates& supplier = solution.nodes[upper_];
    if (misses_target(solution) ||
        supplier.shortage > supplier.demand * most_short(supplier_.service.fill_rate))
      return HUGE_VAL;
    const EchelonCosts costs = costs_in(solution, trial_, upper_);
    if (policies_.empty() || improves(costs.system(), costs_.system())) {
      below = policy_from(retailer_.policy.type, {top - batch, top});
      policies_ = {trial_.nodes[0].policy, trial_.nodes[1].policy};
      costs_ = costs;
      reorder_point_ = top - batch;
    }
    return costs.system();
  }

  [[nodiscard]] bool misses_target(const Solution& solution) const {
    const Rates& retailer = solution.nodes[1 - upper_];
    return retailer.shortage > retailer.demand * most_empty_;
  }

  Quantity best_top(const std::function<Solution(Quantity)>& solve, Quantity batch) const {
    if (const std::optional<Quantity> low = limits_of(retailer_.policy).low) return *low + batch;
    Quantity start = std::max<Quantity>(reorder_point_ + batch, 0);
    for (Quantity stride = 1; misses_target(solve(start)); stride *= 2) start += stride;
    return descend({start}, {{1}}, [&](const Point& top) {
      const Solution solution = solve(top[0]);
      return top[0] < 0 || misses_target(solution) ? HUGE_VAL
                                                   : costs_in(solution, trial_, upper_).retailers;
    })[0];
  }

  Scenario trial_;
  std::size_t upper_;
  const Node& supplier_;
  const Node& retailer_;
  double most_empty_;
  Quantity reorder_point_ = 0;  // the retailers' last best
  std::vector<Policy> policies_;
  EchelonCosts costs_;
};

}  // namespace

Search search_two_echelons(const Scenario& open, std::optional<double> min_fill_rate) {
  const std::size_t upper = supplier_of(open.nodes[0]) ? 1 : 0;
  const Policy& supplier = open.nodes[upper].policy;
  Scenario prompt = open;
  prompt.nodes[upper].policy.delay.reset();
  if (const Unmet need = unmet_warehouse(prompt)) throw NoAnswer("the search needs " + *need);
  Search search = search_warehouse(prompt, min_fill_rate);
  for (std::size_t i = 0; i < 2; ++i) prompt.nodes[i].policy = search.policies[i];
  const EchelonCosts without = costs_in(solve_warehouse(prompt), prompt, upper);

  DelayDescent descent(open, upper, min_fill_rate);
  const bool counts_cycles =
      open.nodes[0].service.cycle_service || open.nodes[1].service.cycle_service;
  if (supplier.delay != 0 && !counts_cycles) {
    completes(kWorkForDelay, [&] {
      descent.descend_from(window_of(search.policies[upper]),
                           window_of(search.policies[1 - upper]));
    });
  }
  const bool must_delay = supplier.delay.value_or(0) > 0;
  if (must_delay && descent.policies().empty())
    throw NoAnswer(
        "the solver found no policy with this delay that it can cost and that meets the targets");
  // A gain within rounding is no reason to delay.
  const bool delays = must_delay || (!descent.policies().empty() &&
                                     descent.costs().system() < without.system() * (1 - 1e-9));
  search.details = effect_of_delay(without, delays ? descent.costs() : without, open.nodes[upper]);
  if (supplier.type != PolicyType::kQRT || supplier.delay == 0) return search;
  if (delays) search.policies = descent.policies();
  search.optimality = Optimality::kLocal;
  search.notes = {counts_cycles
                      ? "No delay was tried, as the solver gives no cycle service with one."
                      : "Policies with a delay were searched only near the best that has "
                        "none, and only with orders of whole batches."};
  return search;
}

}  // namespace stockproof::detail
