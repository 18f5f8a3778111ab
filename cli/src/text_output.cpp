#include "text_output.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "stockproof/detail/names.hpp"
#include "stockproof/detail/order_table.hpp"
#include "stockproof/detail/policy_table.hpp"
#include "stockproof/detail/tree.hpp"
#include "table.hpp"

namespace stockproof::cli {
namespace {

using detail::printable;

std::string title(const Scenario& scenario) {
  return scenario.name.empty() ? "" : printable(scenario.name) + "\n\n";
}

std::string label(Metric metric) {
  return fmt::format("{}{}", is_cost_part(metric) ? "  " : "", name(metric));
}

// Rows that would only say that something does not apply.
bool is_empty_row(Metric metric, double value) {
  return value == 0 && (is_cost_part(metric) || metric == Metric::kWasteRate);
}

std::string format_value(double value) {
  return format_number(value);
}

std::string format_value(Quantity value) {
  return std::to_string(value);
}

template <class Value>
std::string format_value(const std::vector<Value>& values) {
  std::vector<std::string> texts;
  texts.reserve(values.size());
  for (const Value& value : values) texts.push_back(format_value(value));
  return fmt::format("[{}]", fmt::join(texts, ", "));
}

std::string metric_table(const Metrics<double>& metrics) {
  Table table({"metric", "value"});
  for (const auto& [metric, value] : metrics) {
    if (!is_empty_row(metric, value)) table.add({label(metric), format_number(value)});
  }
  return table.render();
}

std::string metric_table(const Metrics<Estimate>& metrics) {
  Table table({"metric", "mean", "+/- 95%"});
  for (const auto& [metric, estimate] : metrics) {
    if (is_empty_row(metric, estimate.mean)) continue;
    table.add({label(metric), format_mean(estimate), format_half_width(estimate)});
  }
  return table.render();
}

template <class Result>
std::string metric_tables(const Scenario& scenario, const Result& result) {
  if (scenario.nodes.size() == 1 && scenario.nodes.front().count == 1) {
    return metric_table(result.metrics);
  }
  const detail::Tree tree(scenario);
  std::string text = "Whole system\n" + metric_table(result.metrics);
  for (std::size_t i = 0; i < result.nodes.size(); ++i) {
    const std::int64_t count = tree.copies[i];
    text += fmt::format("\n{}{}\n{}", printable(result.nodes[i].id),
                        count > 1 ? fmt::format(" (each of {})", count) : "",
                        metric_table(result.nodes[i].metrics));
  }
  return text;
}

std::string lines(const std::vector<std::string>& notes) {
  return notes.empty() ? "" : fmt::format("{}\n", fmt::join(notes, "\n"));
}

std::string run_summary(const Simulation& simulation) {
  const engine::Plan& run = simulation.run;
  const auto span = [&](double time) {
    return format_number(time) +
           (run.stagger > 0 ? " to " + format_number(time + run.stagger) : "");
  };
  return fmt::format(
             "Simulation: {} replication{} of {} time units after a warm-up of {}, seed {}.\n",
             run.replications, run.replications == 1 ? "" : "s", span(run.horizon),
             span(run.warmup), run.seed) +
         lines(simulation.notes);
}

std::string solver_summary(const Analysis& analysis) {
  return fmt::format("Solver: {} ({}).\n", analysis.solver,
                     analysis.exact ? "exact" : "an approximation") +
         lines(analysis.notes);
}

std::string detail_table(const std::vector<Detail>& details) {
  if (details.empty()) return "";
  Table table({"detail", "value"}, {0, 1});
  for (const Detail& item : details) {
    table.add({item.name, std::visit([](const auto& v) { return format_value(v); }, item.value)});
  }
  return "\n" + table.render();
}

std::string distribution_table(const StockDistribution& stock) {
  Table table({"net stock", "probability"}, {});
  for (std::size_t i = stock.probabilities.size(); i-- > 0;) {
    table.add({std::to_string(stock.lowest + static_cast<Quantity>(i)),
               format_number(stock.probabilities[i])});
  }
  table.add({"other", fmt::format("{:.2g}", stock.omitted)});
  return "\n" + table.render();
}

std::string describe(const Policy& policy) {
  std::vector<std::string> parts;
  for (const detail::PolicyParameter& parameter : detail::form_of(policy.type).parameters) {
    const auto add = [&](auto member) {
      if (policy.*member)
        parts.push_back(fmt::format("{} {}", parameter.name, format_value(*(policy.*member))));
    };
    std::visit(add, parameter.member);
  }
  if (policy.table) parts.push_back(fmt::format("a table of {} rows", policy.table->rows().size()));
  if (policy.review_period)
    parts.push_back("review_period " + format_number(*policy.review_period));
  if (policy.max_order) parts.push_back(fmt::format("max_order {}", *policy.max_order));
  return parts.empty() ? "no parameters" : fmt::to_string(fmt::join(parts, ", "));
}

std::string percent(double part, double whole) {
  return whole > 0 ? fmt::format("{:.2f}%", std::abs(part) < 1e-11 * whole ? 0 : 100 * part / whole)
                   : "n/a";
}

std::string alternatives_table(const Optimum& optimum) {
  if (optimum.table.empty()) return "";
  Table table({optimum.table_heading, "policy", "cost", "gap"}, {0, 1});
  for (const Alternative& row : optimum.table) {
    table.add({row.label, describe(row.policy), format_number(row.cost),
               std::isfinite(row.gap) ? percent(row.gap, 1) : "n/a"});
  }
  return "\n" + table.render();
}

}  // namespace

std::string as_text(const Scenario& scenario, const Simulation& simulation) {
  return title(scenario) + metric_tables(scenario, simulation) + "\n" + run_summary(simulation);
}

std::string as_text(const Scenario& scenario, const Analysis& analysis) {
  return title(scenario) + metric_tables(scenario, analysis) + detail_table(analysis.details) +
         (analysis.distribution ? distribution_table(*analysis.distribution) : "") + "\n" +
         solver_summary(analysis);
}

std::string as_text(const Scenario& scenario, const Validation& validation) {
  const bool exact = validation.analysis.exact;
  Table table({"metric", exact ? "exact" : "approximate", "simulated", "+/- 95%", "finding"},
              {0, 4});
  std::string node;
  for (const Comparison& row : validation.comparisons) {
    if (row.node != node) {
      node = row.node;
      table.add({});
      table.add({printable(node)});
    }
    if (is_empty_row(row.metric, std::max(row.analytic, row.simulated.mean))) continue;
    table.add({label(row.metric), format_number(row.analytic), format_mean(row.simulated),
               format_half_width(row.simulated), std::string(name(row.finding))});
  }
  return fmt::format("{}{}\n{}{}\nVerdict: {}; {}.\n", title(scenario), table.render(),
                     solver_summary(validation.analysis), run_summary(validation.simulation),
                     name(validation.verdict), validation.reason);
}

std::string as_text(const Scenario& scenario, const Optimum& optimum) {
  std::string text = title(scenario);
  for (std::size_t i = 0; i < optimum.policies.size(); ++i) {
    text += fmt::format("{}{} policy: {}\n",
                        scenario.nodes.size() > 1 ? printable(scenario.nodes[i].id) + ", " : "",
                        name(optimum.policies[i].type), describe(optimum.policies[i]));
  }
  text += fmt::format("Optimality: {}.\n", name(optimum.optimality));
  if (optimum.current_cost) {
    const double saving = *optimum.current_cost - optimum.analysis.metrics.at(Metric::kCost);
    text += fmt::format("The scenario's own policy costs {}, so this saves {} ({}).\n",
                        format_number(*optimum.current_cost), format_number(saving),
                        percent(saving, *optimum.current_cost));
  }
  return text + "\n" + metric_tables(scenario, optimum.analysis) +
         detail_table(optimum.analysis.details) + alternatives_table(optimum) + "\n" +
         solver_summary(optimum.analysis);
}

std::string as_text(const Scenario& scenario, const NextOrder& order) {
  const bool backorders = scenario.nodes.front().shortage == Shortage::kBackorder;
  Table table(
      {"quantity", "expected cost", "holding", "shortage", "waste", backorders ? "backorders" : ""},
      {});
  for (const OrderOutcome& row : order.outcomes) {
    const auto fixed = [](double value) { return fmt::format("{:.4f}", value); };
    table.add({std::to_string(row.quantity), fixed(row.cost), fixed(row.holding),
               fixed(row.shortage), fixed(row.waste), backorders ? fixed(row.backorders) : "",
               row.quantity == order.best.quantity ? "best" : ""});
  }
  std::string text = fmt::format("{}Order {}, at an expected cost of {}.\n", title(scenario),
                                 order.best.quantity, format_number(order.best.cost));
  if (order.policy_quantity.value_or(order.best.quantity) != order.best.quantity) {
    text += fmt::format("The scenario's own policy orders {}.\n", *order.policy_quantity);
  }
  return text + "\n" + table.render() +
         "\nThis is the cost charged to one order, not the long-run cost.\n";
}

std::string as_text(const FormulaResult& result) {
  Table table({result.name, "value"});
  for (const auto& [key, value] : result.values) table.add({key, format_number(value)});
  return table.render() + (result.exact ? "" : "\nThis is an approximation.\n");
}

std::string as_text(const std::vector<FormulaDescription>& formulas) {
  std::string text = "Usage: stockproof formula NAME key=value ...\n";
  for (const FormulaDescription& entry : formulas) {
    text += fmt::format("\n{}: {}\n  needs:    {}\n", entry.name, entry.summary,
                        fmt::join(entry.required, ", "));
    if (!entry.optional.empty())
      text += fmt::format("  optional: {}\n", fmt::join(entry.optional, ", "));
  }
  return text;
}

}  // namespace stockproof::cli
