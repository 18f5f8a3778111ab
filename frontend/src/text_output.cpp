#include "text_output.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "period_text.hpp"
#include "policy_text.hpp"
#include "stockproof/detail/demand_source.hpp"
#include "stockproof/detail/metric_table.hpp"
#include "stockproof/detail/overloaded.hpp"
#include "stockproof/detail/resolution.hpp"
#include "stockproof/detail/tree.hpp"
#include "stockproof/frontend/table.hpp"

namespace stockproof::detail {
namespace {

std::string label(Metric metric) {
  return fmt::format("{}{}", is_cost_part(metric) ? "  " : "", name(metric));
}

// The total comes first, and salvage stands with the other parts of the cost.
int place_in_table(Metric metric) {
  if (metric == Metric::kTotalCost) return -1;
  return static_cast<int>(metric == Metric::kSalvageCost ? Metric::kReviewCost : metric);
}

template <class Value>
std::vector<std::pair<Metric, Value>> in_table_order(const Metrics<Value>& metrics) {
  std::vector<std::pair<Metric, Value>> rows(metrics.begin(), metrics.end());
  std::ranges::stable_sort(rows, {}, [](const auto& row) { return place_in_table(row.first); });
  return rows;
}

// Rows that would only say that something does not apply.
bool is_empty_row(Metric metric, double value) {
  return value == 0 && (is_cost_part(metric) || form_of(metric).hidden_at_zero);
}

Table metric_table(const Metrics<double>& metrics) {
  Table table({"metric", "value"});
  for (const auto& [metric, value] : in_table_order(metrics)) {
    if (!is_empty_row(metric, value)) table.add({label(metric), format_number(value)});
  }
  return table;
}

Table metric_table(const Metrics<Estimate>& metrics) {
  Table table({"metric", "mean", "+/- 95%"});
  for (const auto& [metric, estimate] : in_table_order(metrics)) {
    if (is_empty_row(metric, estimate.mean)) continue;
    table.add({label(metric), format_mean(estimate), format_half_width(estimate)});
  }
  return table;
}

template <class Result>
void add_metrics(const Scenario& scenario, const Result& result, Sheet& sheet) {
  if (scenario.nodes.size() == 1 && scenario.nodes.front().count == 1)
    return sheet.add(metric_table(result.metrics));
  const Tree tree(scenario);
  sheet.add(metric_table(result.metrics), "Whole system");
  for (std::size_t i = 0; i < result.nodes.size(); ++i) {
    const std::int64_t count = tree.copies[i];
    sheet.add(metric_table(result.nodes[i].metrics),
              result.nodes[i].id + (count > 1 ? fmt::format(" (each of {})", count) : ""));
  }
}

Sheet::Lines followed_by(Sheet::Lines lines, const Sheet::Lines& more) {
  for (const std::string& line : more) {
    if (std::ranges::count(lines, line) == 0) lines.push_back(line);
  }
  return lines;
}

// How a history was read stands first, and not again among the notes.
Sheet::Lines without_account(Sheet::Lines lines, const Scenario& scenario) {
  for (const std::string& line : replay_account(scenario)) std::erase(lines, line);
  return lines;
}

Sheet::Lines run_summary(const Simulation& simulation) {
  const engine::Plan& run = simulation.run;
  const auto span = [&](double time) {
    return format_number(time) +
           (run.stagger > 0 ? " to " + format_number(time + run.stagger) : "");
  };
  return followed_by(
      {fmt::format(
           "Simulation: {} replication{} of {} time units after a warm-up of {}, seed {}{}.",
           run.replications, run.replications == 1 ? "" : "s", span(run.horizon), span(run.warmup),
           run.seed, run.control_variates ? ", with control variates" : ""),
       simulation.kernel.empty() ? "Simulator: general."
                                 : fmt::format("Simulator: the {} kernel.", simulation.kernel)},
      simulation.notes);
}

Sheet::Lines solver_summary(const Analysis& analysis) {
  if (analysis.solver.empty()) return analysis.notes;
  return followed_by({fmt::format("Solver: {} ({}).", analysis.solver,
                                  analysis.exact ? "exact" : "an approximation")},
                     analysis.notes);
}

std::string cost_and_service(const Analysis& analysis) {
  if (analysis.metrics.contains(Metric::kTotalCost)) {
    return fmt::format("The expected total cost is {}, and the fill rate {}.",
                       format_number(analysis.metrics.at(Metric::kTotalCost)),
                       format_number(analysis.metrics.at(Metric::kFillRate)));
  }
  return fmt::format("The cost is {}{} per unit of time, and the fill rate {}.",
                     analysis.exact ? "" : "approximately ",
                     format_number(analysis.metrics.at(Metric::kCost)),
                     format_number(analysis.metrics.at(Metric::kFillRate)));
}

std::string cost_and_service(const Simulation& simulation) {
  if (simulation.metrics.contains(Metric::kTotalCost)) {
    return fmt::format("The expected total cost is {}, and the fill rate {}.",
                       format_estimate(simulation.metrics.at(Metric::kTotalCost)),
                       format_estimate(simulation.metrics.at(Metric::kFillRate)));
  }
  return fmt::format("The cost is {} per unit of time, and the fill rate {}.",
                     format_estimate(simulation.metrics.at(Metric::kCost)),
                     format_estimate(simulation.metrics.at(Metric::kFillRate)));
}

Table detail_table(const std::vector<Detail>& details) {
  const Overloaded text{[](double value) { return format_number(value); },
                        [](const std::vector<double>& values) {
                          std::vector<std::string> texts(values.size());
                          std::ranges::transform(values, texts.begin(), format_number);
                          return fmt::format("[{}]", fmt::join(texts, ", "));
                        }};
  Table table({"detail", "value"}, {0, 1});
  for (const Detail& item : details) {
    table.add({item.name, std::visit(text, item.value)});
  }
  return table;
}

Table distribution_table(const StockDistribution& stock, double resolution) {
  Table table({"net stock", "probability"}, {});
  for (std::size_t i = stock.probabilities.size(); i-- > 0;) {
    table.add({units_text(stock.lowest + static_cast<Quantity>(i), resolution),
               format_number(stock.probabilities[i])});
  }
  table.add({"other", fmt::format("{:.2g}", stock.omitted)});
  return table;
}

std::string percent(double part, double whole) {
  return whole > 0 ? fmt::format("{:.2f}%", std::abs(part) < 1e-11 * whole ? 0 : 100 * part / whole)
                   : "n/a";
}

Table alternatives_table(const auto& optimum, double resolution) {
  Table table({optimum.table_heading, "policy", "cost", "gap"}, {0, 1});
  for (const Alternative& row : optimum.table) {
    table.add(
        {row.label, describe(row.policy, resolution),
         row.half_width ? format_estimate({row.cost, *row.half_width}) : format_number(row.cost),
         std::isfinite(row.gap) ? percent(row.gap, 1) : "n/a"});
  }
  return table;
}

Table comparison_table(const Validation& validation) {
  Table table({"metric", validation.analysis.exact ? "exact" : "approximate", "simulated",
               "+/- 95%", "finding"},
              {0, 4});
  std::string node;
  std::vector<Comparison> rows = validation.comparisons;
  std::erase_if(rows, [](const Comparison& row) { return row.period.has_value(); });
  // Only a single node has a solver for a horizon.
  if (validation.analysis.metrics.contains(Metric::kTotalCost))
    std::ranges::stable_sort(rows, {},
                             [](const Comparison& row) { return place_in_table(row.metric); });
  for (const Comparison& row : rows) {
    if (row.node != node) {
      node = row.node;
      table.add({});
      table.add({node});
    }
    if (is_empty_row(row.metric, std::abs(row.analytic) + std::abs(row.simulated.mean))) continue;
    table.add({label(row.metric), format_number(row.analytic), format_mean(row.simulated),
               format_half_width(row.simulated), std::string(name(row.finding))});
  }
  return table;
}

Table claim_table(const std::vector<ClaimCheck>& checks) {
  Table table({"claim", "value", "exact", "simulated", "+/- 95%", "error", "allowed", "finding"},
              {0, 7});
  for (const ClaimCheck& check : checks) {
    const Claim& claim = check.claim;
    table.add({fmt::format("{}{}{}", claim.node, claim.node.empty() ? "" : " ", name(claim.metric)),
               fmt::to_string(claim.value), format_number(check.exact.value_or(HUGE_VAL)),
               format_mean(check.simulated), format_half_width(check.simulated),
               fmt::format("{:.3g}", check.error), fmt::format("{:.2g}", check.tolerance),
               std::string(name(check.finding))});
  }
  return table;
}

}  // namespace

std::vector<std::string> notes_of(const Validation& validation) {
  return followed_by(validation.analysis.notes, validation.simulation.notes);
}

Sheet as_sheet(const Scenario& scenario, const Simulation& simulation) {
  Sheet sheet{.headline = cost_and_service(simulation), .cautions = simulation.notes};
  sheet.add(replay_account(scenario));
  add_metrics(scenario, simulation, sheet);
  add_periods(scenario, scenario.nodes.front().policy, simulation.by_period, sheet);
  sheet.add(without_account(run_summary(simulation), scenario));
  return sheet;
}

Sheet as_sheet(const Scenario& scenario, const Analysis& analysis) {
  Sheet sheet{.headline = cost_and_service(analysis), .cautions = analysis.notes};
  add_metrics(scenario, analysis, sheet);
  add_periods(scenario, scenario.nodes.front().policy, analysis.by_period, sheet);
  sheet.add(detail_table(analysis.details));
  if (analysis.distribution)
    sheet.add(distribution_table(*analysis.distribution, resolution_of(scenario)));
  sheet.add(solver_summary(analysis));
  return sheet;
}

Sheet as_sheet(const Scenario& scenario, const Validation& validation) {
  Sheet sheet{
      .headline = fmt::format("Verdict: {}; {}.", name(validation.verdict), validation.reason),
      .cautions = notes_of(validation)};
  sheet.add(replay_account(scenario));
  sheet.add(comparison_table(validation));
  add_periods(scenario, validation, sheet);
  sheet.add(claim_table(validation.claims));
  sheet.add(without_account(
      followed_by(solver_summary(validation.analysis), run_summary(validation.simulation)),
      scenario));
  sheet.add(Sheet::Lines{sheet.headline});
  return sheet;
}

Sheet as_sheet(const Scenario& scenario, const Optimum& optimum) {
  Sheet::Lines lines = found_policies(scenario, optimum.policies, optimum.optimality);
  Sheet sheet{
      .headline = fmt::format("{} {}", fmt::join(lines, ". "), cost_and_service(optimum.analysis)),
      .cautions = optimum.analysis.notes};
  if (optimum.current_cost) {
    const double saving = *optimum.current_cost - optimum.analysis.metrics.at(Metric::kCost);
    lines.push_back(fmt::format("The scenario's own policy costs {}, so this saves {} ({}).",
                                format_number(*optimum.current_cost), format_number(saving),
                                percent(saving, *optimum.current_cost)));
  }
  sheet.add(lines);
  add_metrics(scenario, optimum.analysis, sheet);
  add_periods(scenario, optimum.policies.front(), optimum.analysis.by_period, sheet);
  sheet.add(detail_table(optimum.analysis.details));
  sheet.add(alternatives_table(optimum, resolution_of(scenario)));
  sheet.add(solver_summary(optimum.analysis));
  return sheet;
}

Sheet as_sheet(const Scenario& scenario, const SimulatedOptimum& optimum) {
  Sheet::Lines lines = found_policies(scenario, optimum.policies, Optimality::kStatistical);
  Sheet sheet{.headline = fmt::format("{} {}", fmt::join(lines, ". "),
                                      cost_and_service(optimum.simulation)),
              .cautions = optimum.simulation.notes};
  if (optimum.current_cost && optimum.saving) {
    lines.push_back(fmt::format("The scenario's own policy costs {}, so this saves {} ({}).",
                                format_estimate(*optimum.current_cost),
                                format_estimate(*optimum.saving),
                                percent(optimum.saving->mean, optimum.current_cost->mean)));
  }
  sheet.add(lines);
  add_metrics(scenario, optimum.simulation, sheet);
  add_periods(scenario, optimum.policies.front(), optimum.simulation.by_period, sheet);
  sheet.add(alternatives_table(optimum, resolution_of(scenario)));
  sheet.add(run_summary(optimum.simulation));
  return sheet;
}

}  // namespace stockproof::detail
