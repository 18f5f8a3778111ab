#include "stockproof/frontend/command_table.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "answers.hpp"
#include "stockproof/detail/names.hpp"

namespace stockproof::detail {
namespace {

using CommandOptions = std::vector<CommandOption>;

CommandOptions operator+(CommandOptions first, const CommandOptions& more) {
  first.insert(first.end(), more.begin(), more.end());
  return first;
}

CommandOptions solver_option() {
  return {{"solver", "--solver", "NAME", "Use this solver",
           [](Request& r) { return &r.options.search.optimize.solver; }}};
}

CommandOptions search_options() {
  return {
      {"fix", "--fix", "NAME", "Hold a parameter at the scenario's value",
       [](Request& r) { return &r.options.search.optimize.fixed; }},
      {"method", "--method", "NAME", "Use this heuristic, static or simulation, or compare all",
       [](Request& r) { return &r.options.search.optimize.method; }},
      {"min_fill_rate", "--min-fill-rate", "X", "Allow only policies that serve this share at once",
       [](Request& r) { return &r.options.search.min_fill_rate; }},
      {"free", "--free", "max_order", "Choose the cap on an order too",
       [](Request& r) { return &r.options.search.free; }},
      {"exact", "--exact", "", "Give a solver's answer, however long it takes",
       [](Request& r) { return &r.options.search.exact; }}};
}

CommandOptions sweep_options() {
  return {
      {"task", "--task", fmt::to_string(fmt::join(task_names(), "|")),
       fmt::format("What to do with each case; {} by default", name(SweepOptions().task)),
       [](Request& r) { return &r.options.task; }},
      {"cases", "--cases", "TABLE.csv", "A table with a case in each row, whose columns are paths",
       [](Request& r) { return &r.options.cases; }},
      {"decimal", "--decimal", "point|comma", "The table's decimal mark, if it is unclear",
       [](Request& r) { return &r.options.decimal; }},
      {"sheet", "--sheet", "NAME", "The sheet of a workbook of cases",
       [](Request& r) { return &r.options.sheet; }},
      {"encoding", "--encoding", "NAME", "The table's encoding, if it is not Unicode",
       [](Request& r) { return &r.options.encoding; }},
      {"out", "--out", "FILE.csv|FILE.jsonl",
       "Write the rows here, as CSV or JSON Lines; - for CSV on standard output",
       [](Request& r) { return &r.options.out; }},
      {"resume", "--resume", "", "Complete the results of a sweep that was cut short",
       [](Request& r) { return &r.options.resume; }},
      {"details", "--detail", "NAME", "Give a solver's own figure a column",
       [](Request& r) { return &r.options.details; }}};
}

CommandOptions history_options() {
  CommandOptions options;
  for (const HistoryKey& key : history_keys()) {
    options.push_back({std::string(key.name), key.option(), std::string(key.values),
                       std::string(key.summary),
                       [&key](Request& r) { return &(r.history.*key.member); }});
  }
  return options;
}

CommandOptions fit_options() {
  return {{"models", "--models", "NAME,...", "Try only these",
           [](Request& r) { return &r.fit.models; }},
          {"", "--out", "FILE.csv|FILE.json", "Write cases for sweep, or one item's demand block",
           [](Request& r) { return &r.options.out; }}};
}

CommandOptions plan_options() {
  return {
      {"history", "--history", "FILE", "The export of past sales, as CSV or .xlsx",
       [](Request& r) { return &r.history_file; }},
      {"items", "--items", "FILE", "A table of today's stock, and of whatever else differs by item",
       [](Request& r) { return &r.plan.items; }},
      {"holdout", "--holdout", "N", "Replay the last N periods from earlier data alone",
       [](Request& r) { return &r.plan.holdout; }},
      {"out", "--out", "FILE.csv|FILE.xlsx",
       "Write a row for each item; - for CSV on standard output",
       [](Request& r) { return &r.options.out; }},
      {"stock_column", "--stock-column", "NAME|none",
       "The history's column that shows an empty shelf",
       [](Request& r) { return &r.plan_reading.stock_column; }}};
}

std::size_t place_among(const char* kind, const std::string& name,
                        const std::vector<std::string_view>& names) {
  const std::optional<std::size_t> place = find_name(name, names);
  if (!place) throw InputError("", unknown_name(kind, name, names));
  return *place;
}

}  // namespace

std::span<const CommandForm> command_forms() {
  static const std::vector<CommandForm> forms{
      {.name = "plan",
       .summary = "Find today's order for each item of a sales export",
       .answer = answer_plan,
       .options = plan_options() + history_options(),
       .saves = "the demand model of one item"},
      {.name = "simulate",
       .summary = "Estimate costs and service, with 95% intervals",
       .answer = answer_simulate,
       .can_trace = true},
      {.name = "analyze",
       .summary = "Work out costs and service exactly",
       .answer = answer_analyze,
       .options = solver_option() + CommandOptions{{"distribution", "--distribution", "",
                                                    "Also give the distribution of stock",
                                                    [](Request& r) { return &r.distribution; }}}},
      {.name = "validate",
       .summary = "Check simulation, analysis and your own claims against each other",
       .answer = answer_validate,
       .options = solver_option()},
      {.name = "optimize",
       .summary = "Find the best parameters for the policy",
       .answer = answer_optimize,
       .options = solver_option() + search_options(),
       .saves = "the policy found"},
      {.name = "next-order",
       .summary = "Find what to order now, given the initial stock",
       .answer = answer_next_order},
      {.name = "sweep",
       .summary = "Run a task over a grid or a table of cases",
       .answer = answer_sweep,
       .options = solver_option() + sweep_options() + search_options(),
       .gives_rows = true},
      {.name = "stress",
       .summary = "See how policies hold up when the assumptions are wrong",
       .answer = answer_stress},
      {.name = "fit",
       .summary = "Find the demand model that a history supports",
       .answer = answer_fit,
       .options = history_options() + fit_options(),
       .input = CommandInput::kHistory},
      {.name = "formula",
       .summary = "Work out a textbook formula; alone, list them",
       .answer = answer_formula,
       .input = CommandInput::kWords},
  };
  return forms;
}

const CommandForm& command_named(const std::string& name) {
  std::vector<std::string_view> names;
  for (const CommandForm& form : command_forms()) names.push_back(form.name);
  return command_forms()[place_among("command", name, names)];
}

Task task_named(const std::string& name) {
  return static_cast<Task>(place_among("task", name, task_names()));
}

}  // namespace stockproof::detail
