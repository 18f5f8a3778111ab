#include "text_output.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "stockproof/detail/demand_source.hpp"
#include "stockproof/detail/metric_table.hpp"
#include "stockproof/detail/names.hpp"
#include "stockproof/detail/order_table.hpp"
#include "stockproof/detail/overloaded.hpp"
#include "stockproof/detail/policy_table.hpp"
#include "stockproof/detail/resolution.hpp"
#include "stockproof/detail/tree.hpp"
#include "stockproof/frontend/table.hpp"

namespace stockproof::detail {
namespace {

std::string label(Metric metric) {
  return fmt::format("{}{}", is_cost_part(metric) ? "  " : "", name(metric));
}

// Rows that would only say that something does not apply.
bool is_empty_row(Metric metric, double value) {
  return value == 0 && (is_cost_part(metric) || form_of(metric).hidden_at_zero);
}

std::string format_value(double value, double /*resolution*/) {
  return format_number(value);
}

std::string format_value(Quantity steps, double resolution) {
  return units_text(steps, resolution);
}

template <class Value>
std::string format_value(const std::vector<Value>& values, double resolution) {
  std::vector<std::string> texts;
  texts.reserve(values.size());
  for (const Value& value : values) texts.push_back(format_value(value, resolution));
  return fmt::format("[{}]", fmt::join(texts, ", "));
}

Table metric_table(const Metrics<double>& metrics) {
  Table table({"metric", "value"});
  for (const auto& [metric, value] : metrics) {
    if (!is_empty_row(metric, value)) table.add({label(metric), format_number(value)});
  }
  return table;
}

Table metric_table(const Metrics<Estimate>& metrics) {
  Table table({"metric", "mean", "+/- 95%"});
  for (const auto& [metric, estimate] : metrics) {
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
  return fmt::format("The cost is {}{} per unit of time, and the fill rate {}.",
                     analysis.exact ? "" : "approximately ",
                     format_number(analysis.metrics.at(Metric::kCost)),
                     format_number(analysis.metrics.at(Metric::kFillRate)));
}

std::string cost_and_service(const Simulation& simulation) {
  return fmt::format("The cost is {} per unit of time, and the fill rate {}.",
                     format_estimate(simulation.metrics.at(Metric::kCost)),
                     format_estimate(simulation.metrics.at(Metric::kFillRate)));
}

Table detail_table(const std::vector<Detail>& details) {
  Table table({"detail", "value"}, {0, 1});
  for (const Detail& item : details) {
    table.add(
        {item.name, std::visit([](const auto& v) { return format_value(v, 1); }, item.value)});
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

std::string describe(const Policy& policy, double resolution) {
  std::vector<std::string> parts;
  if (policy.table) parts.push_back(fmt::format("a table of {} rows", policy.table->rows().size()));
  for (const PolicyParameter& parameter : parameters_and_settings(policy.type)) {
    const Overloaded text{
        [&](double real) { return format_number(parameter.shown(real, resolution)); },
        [&](const auto& steps) { return format_value(steps, resolution); }};
    const auto add = [&](auto member) {
      if (policy.*member)
        parts.push_back(fmt::format("{} {}", parameter.name, text(*(policy.*member))));
    };
    std::visit(add, parameter.member);
  }
  return parts.empty() ? "no parameters" : fmt::to_string(fmt::join(parts, ", "));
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

Sheet::Lines found_policies(const Scenario& scenario, const std::vector<Policy>& policies,
                            Optimality optimality) {
  Sheet::Lines lines;
  for (std::size_t i = 0; i < policies.size(); ++i) {
    lines.push_back(
        fmt::format("{}{} policy: {}", scenario.nodes.size() > 1 ? scenario.nodes[i].id + ", " : "",
                    name(policies[i].type), describe(policies[i], resolution_of(scenario))));
  }
  lines.push_back(fmt::format("Optimality: {}.", name(optimality)));
  return lines;
}

Table comparison_table(const Validation& validation) {
  Table table({"metric", validation.analysis.exact ? "exact" : "approximate", "simulated",
               "+/- 95%", "finding"},
              {0, 4});
  std::string node;
  for (const Comparison& row : validation.comparisons) {
    if (row.node != node) {
      node = row.node;
      table.add({});
      table.add({node});
    }
    if (is_empty_row(row.metric, std::max(row.analytic, row.simulated.mean))) continue;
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
  sheet.add(without_account(run_summary(simulation), scenario));
  return sheet;
}

Sheet as_sheet(const Scenario& scenario, const Analysis& analysis) {
  Sheet sheet{.headline = cost_and_service(analysis), .cautions = analysis.notes};
  add_metrics(scenario, analysis, sheet);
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
  sheet.add(alternatives_table(optimum, resolution_of(scenario)));
  sheet.add(run_summary(optimum.simulation));
  return sheet;
}

Sheet as_sheet(const Scenario& scenario, const NextOrder& order) {
  const bool backorders = scenario.nodes.front().shortage == Shortage::kBackorder;
  const auto amount = [&](Quantity steps) { return units_text(steps, resolution_of(scenario)); };
  Table table(
      {"quantity", "expected cost", "holding", "shortage", "waste", backorders ? "backorders" : ""},
      {});
  for (const OrderOutcome& row : order.outcomes) {
    const auto fixed = [](double value) { return fmt::format("{:.4f}", value); };
    table.add({amount(row.quantity), fixed(row.cost), fixed(row.holding), fixed(row.shortage),
               fixed(row.waste), backorders ? fixed(row.backorders) : "",
               row.quantity == order.best.quantity ? "best" : ""});
  }
  Sheet sheet{.headline = fmt::format("Order {}, at an expected cost of {}.",
                                      amount(order.best.quantity), format_number(order.best.cost)),
              .cautions = order.notes};
  Sheet::Lines lines{sheet.headline};
  if (order.policy_quantity.value_or(order.best.quantity) != order.best.quantity) {
    lines.push_back(
        fmt::format("The scenario's own policy orders {}.", amount(*order.policy_quantity)));
  }
  sheet.add(lines);
  sheet.add(table);
  sheet.add(
      followed_by({"This is the cost charged to one order, not the long-run cost."}, order.notes));
  return sheet;
}

Sheet as_sheet(const Scenario& /*scenario*/, const FormulaResult& result) {
  Sheet sheet;
  Table table({result.name, "value"});
  for (const auto& [key, value] : result.values) table.add({key, format_number(value)});
  sheet.add(table);
  if (!result.exact) sheet.add(Sheet::Lines{"This is an approximation."});
  return sheet;
}

Sheet as_sheet(const Scenario& /*scenario*/, const std::vector<FormulaDescription>& formulas) {
  Sheet sheet;
  sheet.add(Sheet::Lines{"Usage: stockproof formula NAME key=value ..."});
  for (const FormulaDescription& entry : formulas) {
    Sheet::Lines lines{entry.name + ": " + entry.summary,
                       fmt::format("  needs:    {}", fmt::join(entry.required, ", "))};
    if (!entry.optional.empty())
      lines.push_back(fmt::format("  optional: {}", fmt::join(entry.optional, ", ")));
    sheet.add(lines);
  }
  return sheet;
}

}  // namespace stockproof::detail
