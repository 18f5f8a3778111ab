#include "sweep/task_results.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "stockproof/detail/field.hpp"
#include "stockproof/detail/names.hpp"
#include "stockproof/detail/overloaded.hpp"
#include "stockproof/detail/policy_json.hpp"
#include "stockproof/detail/policy_schedule.hpp"
#include "stockproof/detail/policy_table.hpp"
#include "stockproof/detail/resolution.hpp"
#include "stockproof/detail/tree.hpp"
#include "stockproof/validate.hpp"

namespace stockproof::detail {
namespace {

using Columns = std::vector<std::string>;

std::string column_at(const std::string& node, std::string_view figure) {
  return node.empty() ? std::string(figure) : fmt::format("nodes.{}.{}", node, figure);
}

std::string id_in_columns(const Scenario& scenario, std::size_t node) {
  return scenario.nodes.size() > 1 ? scenario.nodes[node].id : "";
}

void add_figure_columns(const std::string& figure, bool simulated, Columns& columns) {
  columns.push_back(figure);
  if (simulated) columns.push_back(figure + "_half_width");
}

void add_metric_columns(const Scenario& example, const Columns& inputs, bool simulated,
                        Columns& columns) {
  const bool has_horizon =
      horizon_of(example) || std::ranges::any_of(inputs, [](const std::string& input) {
        return fold_name(input) == fold_name("planning_horizon");
      });
  for (const MetricForm& form : metric_forms()) {
    if (has_horizon || !form.needs_horizon)
      add_figure_columns(std::string(form.name), simulated, columns);
  }
  for (std::size_t node = 0; example.nodes.size() > 1 && node < example.nodes.size(); ++node) {
    for (const MetricForm& form : metric_forms()) {
      if (form.has_node_columns)
        add_figure_columns(column_at(example.nodes[node].id, form.name), simulated, columns);
    }
  }
}

void add_claim_columns(const Scenario& example, const Columns& inputs, Columns& columns) {
  Columns figures;
  for (const Claim& claim : example.claims)
    figures.push_back(column_at(claim.node, name(claim.metric)));
  for (const std::string& input : inputs) {
    const std::size_t last = input.rfind('.') + 1;
    const std::optional<std::size_t> metric = find_name(input.substr(last), metric_names());
    if (metric && fold_name(input).starts_with("claims.")) {
      const std::size_t first = input.find('.') + 1;
      figures.push_back(input.substr(first, last - first) + std::string(metric_names()[*metric]));
    }
  }
  columns.insert(columns.end(), {"verdict", "cost_analytic"});
  for (const std::string& figure : figures) {
    for (const char* suffix : {"_claimed", "_analytic", "_error", "_relative_error"})
      columns.push_back(figure + suffix);
  }
}

void add_policy_columns(const Scenario& example, const Columns& inputs, Columns& columns) {
  const bool types_vary = std::ranges::any_of(inputs, [](const std::string& input) {
    return fold_name(input).ends_with("policy") || fold_name(input).ends_with("policy.type");
  });
  for (std::size_t node = 0; node < example.nodes.size(); ++node) {
    std::vector<PolicyParameter> parameters;
    for (const PolicyForm& form : policy_forms()) {
      if (types_vary || form.type == example.nodes[node].policy.type)
        parameters.insert(parameters.end(), form.parameters.begin(), form.parameters.end());
    }
    std::ranges::stable_sort(parameters, {}, &PolicyParameter::role);
    for (const PolicyParameter& parameter : parameters)
      columns.push_back(column_at(id_in_columns(example, node), parameter.name));
  }
}

void put(const std::string& column, double value, NamedCells& cells) {
  if (std::isfinite(value)) cells[column] = value;
}

void put(const std::string& column, const Estimate& estimate, NamedCells& cells) {
  put(column, estimate.mean, cells);
  put(column + "_half_width", estimate.half_width, cells);
}

template <class Result>
void put_metrics(const Result& result, NamedCells& cells) {
  for (const auto& [metric, value] : result.metrics) put(std::string(name(metric)), value, cells);
  for (std::size_t i = 0; result.nodes.size() > 1 && i < result.nodes.size(); ++i) {
    for (const auto& [metric, value] : result.nodes[i].metrics) {
      if (form_of(metric).has_node_columns)
        put(column_at(result.nodes[i].id, name(metric)), value, cells);
    }
  }
  if (!result.notes.empty()) cells["message"] = fmt::to_string(fmt::join(result.notes, " "));
}

void put_result(const Analysis& analysis, NamedCells& cells) {
  put_metrics(analysis, cells);
  cells["solver"] = analysis.solver;
  cells["exact"] = analysis.exact;
  for (const Detail& item : analysis.details) {
    if (const double* value = std::get_if<double>(&item.value))
      put("details." + item.name, *value, cells);
  }
}

void put_result(const Simulation& simulation, NamedCells& cells) {
  put_metrics(simulation, cells);
  cells["events"] = static_cast<double>(simulation.events);
  if (simulation.diagnosis.ending != engine::StopReason::kComplete)
    cells["status"] = std::string("work_limit");
}

void put_result(const Validation& validation, NamedCells& cells) {
  put_result(validation.simulation, cells);
  cells.erase("status");  // the verdict says what the work limit means
  cells["verdict"] = std::string(name(validation.verdict));
  const std::vector<std::string>& notes = validation.simulation.notes;
  cells["message"] =
      fmt::format("{}{}{}", validation.reason, notes.empty() ? "" : ". ", fmt::join(notes, " "));
  if (!validation.analysis.solver.empty()) {
    cells["solver"] = validation.analysis.solver;
    put("cost_analytic", validation.analysis.metrics.at(Metric::kCost), cells);
  }
  for (const ClaimCheck& check : validation.claims) {
    const std::string figure = column_at(check.claim.node, name(check.claim.metric));
    put(figure + "_claimed", check.claim.value, cells);
    if (check.exact) put(figure + "_analytic", *check.exact, cells);
    put(figure + "_error", check.error, cells);
    put(figure + "_relative_error", check.relative_error(), cells);
  }
}

void put_result(const Optimum& optimum, NamedCells& cells) {
  put_result(optimum.analysis, cells);
  cells["optimality"] = std::string(name(optimum.optimality));
  for (const Alternative& row : optimum.table) put("details." + row.label, row.cost, cells);
  if (!optimum.current_cost) return;
  put("current_cost", *optimum.current_cost, cells);
  put("saving", *optimum.current_cost - optimum.analysis.metrics.at(Metric::kCost), cells);
}

void put_result(const SimulatedOptimum& optimum, NamedCells& cells) {
  put_result(optimum.simulation, cells);
  cells["optimality"] = std::string(name(Optimality::kStatistical));
  for (const Alternative& row : optimum.table) put("details." + row.label, row.cost, cells);
  if (optimum.current_cost) put("current_cost", *optimum.current_cost, cells);
  if (optimum.saving) put("saving", *optimum.saving, cells);
}

void put_policy(const std::string& node, const Policy& policy, const Scenario& scenario,
                NamedCells& cells) {
  const double resolution = resolution_of(scenario);
  for (const PolicyParameter& parameter : form_of(policy.type).parameters) {
    const Overloaded cell_of{[&](const std::vector<Quantity>& levels) {
                               std::string list;
                               for (const Quantity level : levels)
                                 list += (list.empty() ? "[" : ",") + units_text(level, resolution);
                               return Cell(list + "]");
                             },
                             [&](Quantity steps) { return Cell(in_units(steps, resolution)); },
                             [&](double real) { return Cell(parameter.shown(real, resolution)); }};
    if (varies(policy, parameter.name)) {
      cells[column_at(node, parameter.name)] = parameter_text(policy, parameter, scenario);
    } else if (is_set(policy, parameter)) {
      cells[column_at(node, parameter.name)] =
          std::visit([&](auto member) { return cell_of(*(policy.*member)); }, parameter.member);
    }
  }
}

void add_optimum_columns(const Scenario& example, const Columns& inputs, Columns& columns) {
  add_policy_columns(example, inputs, columns);
  columns.emplace_back("optimality");
  add_figure_columns("current_cost", true, columns);
  add_figure_columns("saving", true, columns);
}

void run_optimize(const TaskInput& input, NamedCells& cells) {
  const Scenario& scenario = input.scenario;
  const BestPolicy best = best_policy(scenario, input.search, input.control);
  std::visit([&](const auto& optimum) { put_result(optimum, cells); }, best);
  for (std::size_t node = 0; node < scenario.nodes.size(); ++node)
    put_policy(id_in_columns(scenario, node), policies_of(best)[node], scenario, cells);
  const std::optional<Quantity> cap = policies_of(best).front().max_order;
  if (cap && !input.search.free.empty())
    cells["max_order"] = in_units(*cap, resolution_of(scenario));
}

}  // namespace

std::span<const TaskForm> task_forms() {
  static const std::vector<TaskForm> forms{
      {.task = Task::kSimulate,
       .name = "simulate",
       .may_simulate = true,
       .run =
           [](const TaskInput& input, NamedCells& cells) {
             put_result(simulate(input.scenario, input.control), cells);
           }},
      {.task = Task::kAnalyze,
       .name = "analyze",
       .takes_solver = true,
       .reports_solution = true,
       .run =
           [](const TaskInput& input, NamedCells& cells) {
             put_result(analyze(input.scenario, {input.search.optimize.solver}), cells);
           }},
      {.task = Task::kValidate,
       .name = "validate",
       .may_simulate = true,
       .takes_solver = true,
       .takes_claims = true,
       .add_first_columns = add_claim_columns,
       .run =
           [](const TaskInput& input, NamedCells& cells) {
             put_result(validate_at(input.false_alarm_rate, input.scenario,
                                    {input.search.optimize.solver}, input.control),
                        cells);
           }},
      {.task = Task::kOptimize,
       .name = "optimize",
       .may_simulate = true,
       .takes_solver = true,
       .reports_solution = true,
       .takes_search_options = true,
       .add_first_columns = add_optimum_columns,
       .run = run_optimize},
  };
  return forms;
}

const TaskForm& form_of(Task task) {
  return task_forms()[static_cast<std::size_t>(task)];
}

Columns result_columns(const SweepOptions& options, const Scenario& example,
                       const Columns& inputs) {
  const TaskForm& task = form_of(options.task);
  Columns columns{"status"};
  if (task.add_first_columns != nullptr) task.add_first_columns(example, inputs, columns);
  if (!options.search.free.empty()) columns.emplace_back("max_order");
  add_metric_columns(example, inputs, task.may_simulate, columns);
  for (const std::string& name : options.details) columns.push_back("details." + name);
  if (task.takes_solver) columns.emplace_back("solver");
  columns.emplace_back(task.reports_solution ? "exact" : "events");
  columns.emplace_back("message");

  Columns distinct;
  for (const std::string& column : columns) {
    if (std::ranges::count(distinct, column) == 0) distinct.push_back(column);
  }
  return distinct;
}

NamedCells run_task(Task task, const TaskInput& input) {
  NamedCells cells;
  form_of(task).run(input, cells);
  cells.try_emplace("status", std::string("ok"));
  return cells;
}

}  // namespace stockproof::detail
