#include <fmt/format.h>

#include <algorithm>
#include <functional>

#include "report/charts.hpp"
#include "stockproof/detail/checks.hpp"
#include "stockproof/detail/overloaded.hpp"
#include "stockproof/detail/policy_schedule.hpp"
#include "stockproof/detail/policy_table.hpp"
#include "stockproof/detail/resolution.hpp"
#include "stockproof/frontend/table.hpp"

namespace stockproof::detail {
namespace {

// Moves one parameter by some steps. Returns its new value, or NaN if the policy then has no
// meaning.
double nudge(const Node& node, Policy& policy, const PolicyParameter& parameter, int steps,
             Quantity by) {
  const double value = std::visit(
      Overloaded{
          [&](std::optional<Quantity> Policy::*member) {
            return in_units((policy.*member).value() += by, node.resolution);
          },
          [&](std::optional<double> Policy::*member) {
            double& delay = (policy.*member).value();
            if (parameter.role == ParameterRole::kTarget)
              return parameter.shown(delay += steps * std::max(delay / 16, 0.125), node.resolution);
            return delay += steps * (delay > 0 ? delay / 4
                                               : 0.25 / std::max(arrival_rate(node.demand), 1e-9));
          },
          [&](std::optional<std::vector<Quantity>> Policy::*member) {
            for (Quantity& level : (policy.*member).value()) level += by;
            return in_units(by, node.resolution);
          },
      },
      parameter.member);
  bool meaningful = policy.order_quantity.value_or(1) > 0 && policy.delay.value_or(0) >= 0 &&
                    policy.target.value_or(0) >= 0 &&
                    !(policy.order_up_to && policy.reorder_point >= policy.order_up_to);
  if (policy.reorder_point_by_state && policy.order_up_to_by_state)
    meaningful = std::ranges::equal(*policy.reorder_point_by_state, *policy.order_up_to_by_state,
                                    std::less());
  return meaningful ? value : NAN;
}

// A schedule moves in every period at once, and its value is then the change.
double nudge(Node& node, const PolicyParameter& parameter, int steps) {
  Policy& policy = node.policy;
  const Quantity by =
      steps *
      std::max<Quantity>(1, std::max(cycle_units(policy), std::abs(top_level(policy))) / 16);
  if (policy.schedule.empty()) return nudge(node, policy, parameter, steps, by);
  bool meaningful = parameter.role != ParameterRole::kDelay;
  change_entries(policy, [&](Policy& entry) {
    if (parameter.role == ParameterRole::kTarget)
      entry.target = std::max(0.0, entry.target.value() + static_cast<double>(by));
    for (Quantity& amount : amounts_of(entry, parameter)) {
      amount += by;
      if (!parameter.is_level())
        amount = std::max<Quantity>(amount, entry.type == PolicyType::kConstant ? 0 : 1);
    }
    // Where the two levels would cross, the other one gives way.
    if (entry.order_up_to && entry.reorder_point >= entry.order_up_to) {
      if (by > 0) entry.order_up_to = *entry.reorder_point + 1;
      if (by < 0) entry.reorder_point = *entry.order_up_to - 1;
    }
    if (entry.reorder_point_by_state)
      meaningful =
          meaningful && std::ranges::equal(*entry.reorder_point_by_state,
                                           entry.order_up_to_by_state.value(), std::less());
  });
  return meaningful ? in_units(by, node.resolution) : NAN;
}

Chart cost_along(const Scenario& best, std::size_t node, const PolicyParameter& parameter,
                 const NearbyCosts& cost) {
  constexpr int kSteps = 4;
  const bool by_state = best.nodes[node].policy.order_up_to_by_state.has_value();
  const std::string label =
      fmt::format("{}{}{}", best.nodes.size() > 1 ? best.nodes[node].id + " " : "", parameter.name,
                  !best.nodes[node].policy.schedule.empty() ? ", change in every period"
                  : by_state                                ? ", change in every state"
                                                            : "");
  Chart chart{"Cost by " + label,
              "The other parameters stay as found.",
              label,
              "cost per unit of time",
              {{"nearby"}, {"found", Mark::kPoints}}};
  for (int steps = -kSteps; steps <= kSteps; ++steps) {
    Scenario near = best;
    const double value = nudge(near.nodes[node], parameter, steps);
    if (std::isnan(value)) continue;
    try {
      check_combination(near);
      const Metrics<Estimate> metrics = cost(near);
      ChartPoint point = with_interval(value, metrics.at(Metric::kCost));
      point.tip = fmt::format("at {}: cost {}, fill rate {}", format_number(value),
                              format_estimate(metrics.at(Metric::kCost)),
                              format_estimate(metrics.at(Metric::kFillRate)));
      chart.series[0].points.push_back(point);
      if (steps == 0) chart.series[1].points.push_back(point);
    } catch (const InputError&) {  // no steady state
    } catch (const NoAnswer&) {
    }
  }
  return chart;
}

Charts around(const Scenario& scenario, const std::vector<Policy>& policies,
              const std::string& method, const NearbyCosts& cost) {
  constexpr std::size_t kMostCharts = 4;
  const Scenario best = with_policies(scenario, policies);
  Charts charts;
  for (std::size_t node = 0; node < policies.size(); ++node) {
    for (const PolicyParameter& parameter : form_of(policies[node].type).parameters) {
      if (charts.size() == kMostCharts) break;
      charts.push_back(cost_along(best, node, parameter, cost));
      charts.back().caption += " " + method;
    }
  }
  const bool asks_cycle_service = std::ranges::any_of(
      best.nodes, [](const Node& node) { return node.service.cycle_service.has_value(); });
  for (const Metric service : {Metric::kFillRate, Metric::kCycleService}) {
    if (service == Metric::kCycleService && !asks_cycle_service) continue;
    charts.insert(charts.begin(), cost_by_service(best, service, cost));
    charts.front().caption += " " + method;
  }
  for (Chart& chart : sample_paths(best)) charts.push_back(std::move(chart));
  return charts;
}

Chart chart_of_table(const std::string& heading, const std::vector<Alternative>& table) {
  Chart chart{"Other policies", "", heading, "cost per unit of time", {{"", Mark::kPoints}}};
  for (const Alternative& row : table) {
    chart.series.front().points.push_back(
        with_interval(static_cast<double>(chart.categories.size()),
                      {row.cost, row.half_width.value_or(HUGE_VAL)}));
    chart.categories.push_back(row.label);
  }
  return chart;
}

}  // namespace

Charts charts_of(const Scenario& scenario, const Optimum& optimum) {
  const Analysis& found = optimum.analysis;
  // The solver for a policy that never orders covers no other.
  const AnalyzeOptions options{std::ranges::count(solver_names(), found.solver) > 0 ? found.solver
                                                                                    : ""};
  Charts charts = around(scenario, optimum.policies,
                         found.exact ? "The costs are exact." : "The costs are approximate.",
                         [&](const Scenario& near) {
                           Metrics<Estimate> metrics;
                           for (const auto& [metric, value] : analyze(near, options).metrics)
                             metrics[metric] = {value, HUGE_VAL};
                           return metrics;
                         });
  charts.push_back(chart_of_table(optimum.table_heading, optimum.table));
  const Charts periods = period_charts(with_policies(scenario, optimum.policies), found, {});
  charts.insert(charts.begin(), periods.begin(), periods.end());
  return charts;
}

Charts charts_of(const Scenario& scenario, const SimulatedOptimum& optimum) {
  Charts charts = around(scenario, optimum.policies,
                         "Simulated on common random numbers; the band is a 95% interval.",
                         nearby_costs(with_policies(scenario, optimum.policies)));
  charts.push_back(chart_of_table(optimum.table_heading, optimum.table));
  const Charts periods =
      period_charts(with_policies(scenario, optimum.policies), {}, optimum.simulation);
  charts.insert(charts.begin(), periods.begin(), periods.end());
  return charts;
}

}  // namespace stockproof::detail
