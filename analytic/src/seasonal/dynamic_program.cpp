#include "seasonal/dynamic_program.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "numerics/krylov.hpp"

namespace stockproof::detail {

Values DynamicProgram::values_under(const OrderPlan& plan, Values values) {
  for (std::size_t period = plan.size(); period-- > 0;) {
    process_.look_back(period, values);
    values = process_.follow(plan[period]);
  }
  return values;
}

// With costs c and moves P over a cycle, the relative values solve v - Pv + v[start] = c.
void DynamicProgram::solve_values(const OrderPlan& plan, Values& values, double reduction,
                                  int most_steps) {
  const Values costs = values_under(plan, Values(values.size()));
  // GMRES tries vectors of length 1, whose digits the costs would drown.
  const double scale =
      1 + std::abs(std::ranges::max(costs, {}, [](double c) { return std::abs(c); }));
  const LinearMap map = [&](const Values& given) {
    Values scaled = given;
    for (double& value : scaled) value *= scale;
    Values image = values_under(plan, std::move(scaled));
    for (std::size_t i = 0; i < image.size(); ++i)
      image[i] = given[i] - (image[i] - costs[i]) / scale + given[process_.start];
    return image;
  };
  improve_solution(map, costs, values, reduction, most_steps);
}

// Over a cycle, the least and the greatest gain in value bound the optimal cost. Where they are
// slow to meet, the values of the present plan are solved for, as in policy iteration. Between
// those steps it goes only part of the way, which keeps a periodic chain from cycling.
DynamicProgram::Optimum DynamicProgram::optimum() {
  constexpr int kMostSweeps = 3000;
  constexpr int kMostSolves = 40;
  Optimum best{OrderPlan(seasons_.count()), process_.final_values};
  Values& end_values = best.end_values;
  double last_span = HUGE_VAL;
  for (int sweep = 0;; ++sweep) {
    Values values = end_values;
    for (std::size_t period = seasons_.count(); period-- > 0;) {
      process_.look_back(period, values);
      process_.choose(values, best.plan[period]);
    }
    if (seasons_.ends()) {
      best.lower_bound = best.upper_bound = values[process_.start] + process_.fixed_cost;
      return best;
    }
    Values gains(values.size());
    std::ranges::transform(values, end_values, gains.begin(), std::minus());
    const auto [least, most] = std::ranges::minmax(gains);
    best.lower_bound = least + process_.fixed_cost;
    best.upper_bound = most + process_.fixed_cost;
    const auto [lowest, highest] = std::ranges::minmax(values);
    const double span = most - least;
    if (span <= 2e-8 * most + 1e-12 * (highest - lowest) || sweep == kMostSweeps) return best;
    const bool is_slow = span > std::exchange(last_span, span) / 3;
    const double step = is_slow ? 0.7 : 1;
    for (std::size_t i = 0; i < gains.size(); ++i)
      end_values[i] += step * (gains[i] - gains[process_.start]);
    if (!is_slow || sweep < 4 || sweep >= 2 * kMostSolves || sweep % 2 == 1) continue;
    // A plan with several closed classes has no such values, and GMRES may then run away.
    Values solved = end_values;
    solve_values(best.plan, solved, 1e-4, 20 + 10 * sweep);
    const auto [first, last] = std::ranges::minmax(solved);
    if (last - first < 1e3 * (highest - lowest)) end_values = std::move(solved);
  }
}

PlanOutcome DynamicProgram::outcome_of(const OrderPlan& plan) {
  Values chances(process_.positions.size());
  chances[process_.start] = 1;
  if (!seasons_.ends()) {
    chances = long_run_mean(
        [&](Values start) {
          for (std::size_t period = 0; period < plan.size(); ++period)
            process_.carry(period, plan[period], start);
          return start;
        },
        std::move(chances));
  }
  PlanOutcome outcome;
  outcome.chances.reserve(plan.size());
  for (std::size_t period = 0; period < plan.size(); ++period) {
    outcome.chances.push_back(chances);
    outcome.cut += process_.carry(period, plan[period], chances);
  }
  return outcome;
}

double DynamicProgram::cost_of(const OrderPlan& plan, const PlanOutcome& outcome) {
  const Values values = values_under(plan, process_.final_values);
  return std::inner_product(values.begin(), values.end(), outcome.chances.front().begin(),
                            process_.fixed_cost);
}

double DynamicProgram::cost_of(const OrderPlan& plan, const PlanOutcome& outcome,
                               Values& end_values) {
  if (!seasons_.ends()) solve_values(plan, end_values, 1e-6, 200);
  return cost_of(plan, outcome);
}

}  // namespace stockproof::detail
