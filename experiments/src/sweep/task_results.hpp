#pragma once

#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "stockproof/sweep.hpp"

namespace stockproof::detail {

using NamedCells = std::map<std::string, Cell>;

struct TaskInput {
  const Scenario& scenario;
  const SearchOptions& search;
  double false_alarm_rate;
  const engine::Control& control;
};

/// A row of the table of tasks, which gives each its name, its options and its columns.
struct TaskForm {
  Task task;
  std::string_view name;
  bool may_simulate = false;  ///< so each metric has a half-width
  bool takes_solver = false;
  bool reports_solution = false;  ///< with the solver's details, and whether it is exact
  bool takes_search_options = false;
  bool takes_claims = false;
  void (*add_first_columns)(const Scenario& example, const std::vector<std::string>& inputs,
                            std::vector<std::string>& columns) = nullptr;
  void (*run)(const TaskInput&, NamedCells&);
};

/// In the order of the enum.
std::span<const TaskForm> task_forms();
const TaskForm& form_of(Task task);

/// Every column that the task can fill in cases like `example`, given what the `inputs` change.
std::vector<std::string> result_columns(const SweepOptions& options, const Scenario& example,
                                        const std::vector<std::string>& inputs);

/// Throws as the task's own command does.
NamedCells run_task(Task task, const TaskInput& input);

}  // namespace stockproof::detail
