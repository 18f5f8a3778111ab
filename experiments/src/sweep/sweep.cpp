#include "stockproof/sweep.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <new>

#include "stockproof/detail/demand_source.hpp"
#include "stockproof/detail/field.hpp"
#include "stockproof/detail/interruption.hpp"
#include "stockproof/detail/names.hpp"
#include "stockproof/engine/detail/ordered_parallel.hpp"
#include "stockproof/engine/detail/team.hpp"
#include "stockproof/validate.hpp"
#include "stockproof/version.hpp"
#include "sweep/cases.hpp"
#include "sweep/results_file.hpp"
#include "sweep/rows.hpp"
#include "sweep/task_results.hpp"

namespace stockproof {
namespace detail {
namespace {

constexpr int kResultsFormat = 1;
constexpr const char* kHistoryColumn = "history_fingerprint";

// Empty if no node replays a history.
std::string history_fingerprint(const Scenario& scenario) {
  if (std::ranges::none_of(scenario.nodes, replays)) return {};
  Fingerprint print;
  for (const Node& node : scenario.nodes) {
    if (replays(node)) print.add(node.demand.source->fingerprint);
  }
  return fmt::format("h{:016x}", print.value());
}

bool replaces_a_demand(const std::string& path) {
  return path == "nodes" || path.ends_with("demand") || path.ends_with("demand.type");
}

class SweepRun {
 public:
  SweepRun(const ScenarioDocument& document, const SweepOptions& options,
           const engine::Control& control)
      : base_(without(without(document, "sweep"), "stress")),
        options_(options),
        control_(control),
        cases_(document, options) {
    const Scenario first = example();
    summary_ = {.task = options.task,
                .experiment = fingerprint(document, first),
                .input_count = cases_.inputs().size(),
                .labels = cases_.labels(),
                .cases = cases_.size(),
                .notes = cases_.notes()};
    std::vector<std::string> results = result_columns(options, first, cases_.inputs());
    results.insert(results.end(), {"experiment", "version"});
    if (std::ranges::any_of(first.nodes, replays) ||
        std::ranges::any_of(cases_.inputs(), replaces_a_demand))
      results.emplace_back(kHistoryColumn);
    summary_.columns = {"case"};
    for (const std::string& input : cases_.inputs()) {
      const bool taken = input == "case" || std::ranges::count(results, input) > 0;
      summary_.columns.push_back(taken ? "#" + input : input);
      std::ranges::replace(summary_.labels, input, summary_.columns.back());
    }
    summary_.columns.insert(summary_.columns.end(), results.begin(), results.end());
  }

  SweepSummary run(const RowSink& sink, const InputsSink& inputs) {
    if (inputs) inputs({cases_.files().begin(), cases_.files().end()});
    for (const std::filesystem::path& input : cases_.files()) {
      if (std::error_code absent; std::filesystem::equivalent(options_.out, input, absent))
        throw InputError("--out", printable(options_.out.string()) +
                                      " is the table of cases or a history; give another name");
    }
    const auto take = [&](const Row& row) {
      add_to_summary(row, summary_);
      if (sink) sink(row, summary_);
    };
    std::optional<ResultsFile> file;
    if (!options_.out.empty() && (control_.team == nullptr || control_.team->rank() == 0)) {
      file.emplace(options_, summary_, [&](const Row& row) {
        require_same_case(summary_.resumed, row);
        require_same_history(summary_.resumed++, row);
        take(row);
      });
    }
    const std::uint64_t first = agree_on_start();
    const engine::Control each{threads_for_each(summary_.cases - first), control_.stop};
    engine::detail::gather_in_order(
        first, summary_.cases, control_,
        [&](std::uint64_t index) { return pack_row(row_of(index, each)); },
        [&](const std::string& bytes) {
          if (control_.stopped()) return;  // the case may have been cut short
          const Row row = unpack_row(bytes);
          if (file) file->append(row);
          take(row);
        });
    if (file) file->finish();
    return summary_;
  }

 private:
  [[nodiscard]] std::string fingerprint(const ScenarioDocument& document,
                                        const Scenario& first) const {
    const OptimizeOptions& optimize = options_.search.optimize;
    Fingerprint print = cases_.table_fingerprint();
    print.add(root_of(without(document, "stress")).as_setting());
    print.add(fmt::format("{}|{}|{}|{}|{}|{}|{}", name(options_.task),
                          fmt::join(optimize.fixed, ","), optimize.method, optimize.solver,
                          options_.search.min_fill_rate.value_or(0),
                          fmt::join(options_.details, ","), options_.formula != nullptr));
    // Only if they are given, so that results from before these options still resume.
    if (!options_.search.free.empty()) print.add("free max_order");
    if (options_.search.exact) print.add("exact");
    for (const Node& node : first.nodes) {
      if (replays(node)) print.add(node.demand.source->fingerprint);
    }
    return fmt::format("v{}-{:016x}", kResultsFormat, print.value());
  }

  void require_same_case(std::uint64_t index, const Row& saved) {
    if (!cases_.was_numbered_otherwise()) return;
    const Row inputs = cases_.at(index).inputs;
    for (std::size_t i = 0; i < inputs.size(); ++i) {
      const std::string now = text_of(inputs[i]);
      const std::string before = text_of(saved[i + 1]);
      if (before == now || (before.empty() && marks_missing(now))) continue;
      throw InputError("--out",
                       fmt::format("{} has other inputs for case {}, as an earlier version "
                                   "counted blank rows and totals differently. Delete that "
                                   "row and those after it, and resume again",
                                   printable(options_.out.string()), index + 1));
    }
  }

  // The experiment's fingerprint knows only the first case's history, as reading all would be slow.
  void require_same_history(std::uint64_t index, const Row& saved) {
    const std::string before = text_of(summary_.cell(saved, kHistoryColumn));
    if (before.empty()) return;
    std::string problem = "has changed";
    try {
      if (history_fingerprint(base_.with(cases_.at(index).overrides).scenario()) == before) return;
    } catch (const InputError& error) {
      problem = fmt::format("can no longer be read ({})", error.what());
    }
    throw InputError("--out", fmt::format("{} has a row for case {}, whose demand history {}. "
                                          "Delete that row and those after it, or give --force in "
                                          "place of --resume",
                                          printable(options_.out.string()), index + 1, problem));
  }

  // The first case that can be read. If the first few all fail on one name, the fault is not
  // theirs.
  Scenario example() {
    constexpr std::uint64_t kMostTried = 200;
    std::string shared_error;
    for (std::uint64_t index = 0; index < std::min(kMostTried, cases_.size()); ++index) {
      try {
        const ScenarioDocument document = base_.with(cases_.at(index).overrides);
        Scenario scenario = document.scenario();
        add_formula_claims(document, scenario);
        return scenario;
      } catch (const InputError& error) {
        shared_error = index == 0 || shared_error == error.what() ? error.what() : "";
      }
    }
    if (shared_error.find("unknown ") != std::string::npos ||
        (!shared_error.empty() && cases_.size() <= kMostTried))
      throw InputError("", shared_error);
    try {
      return base_.scenario();
    } catch (const InputError&) {
      return {.nodes = {Node()}};
    }
  }

  void add_formula_claims(const ScenarioDocument& document, Scenario& scenario) const {
    if (!options_.formula) return;
    const std::vector<Claim> claims = options_.formula(document);
    scenario.claims.insert(scenario.claims.end(), claims.begin(), claims.end());
  }

  [[nodiscard]] std::uint64_t agree_on_start() const {
    if (control_.team == nullptr) return summary_.resumed;
    std::string word = fmt::format("{} {}", summary_.resumed, summary_.experiment);
    control_.team->broadcast(word);
    if (!word.ends_with(summary_.experiment))
      throw InputError("", "the ranks do not all see the same table of cases");
    return std::stoull(word);
  }

  // Threads that have no case of their own share the others' replications.
  [[nodiscard]] unsigned threads_for_each(std::uint64_t cases) const {
    const std::uint64_t threads =
        control_.threads > 0 ? control_.threads : engine::detail::usable_cores();
    return static_cast<unsigned>(
        std::max<std::uint64_t>(1, threads / std::max<std::uint64_t>(cases, 1)));
  }

  [[nodiscard]] NamedCells results_of(const Case& item, const engine::Control& control) const {
    const auto failure = [](const std::string& status, const std::string& message) {
      return NamedCells{{"status", status},
                        {"message", fmt::to_string(fmt::join(split_at(message, "\n  "), " | "))}};
    };
    if (!item.problem.empty()) return failure("bad_input", item.problem);
    const StopScope watch(control.stop);
    bool in_formula = false;
    try {
      const ScenarioDocument document = base_.with(item.overrides);
      Scenario scenario = document.scenario();
      in_formula = true;
      add_formula_claims(document, scenario);
      in_formula = false;
      NamedCells results =
          run_task(options_.task, {scenario, options_.search,
                                   kFalseAlarmRate / static_cast<double>(summary_.cases), control});
      if (std::string print = history_fingerprint(scenario); !print.empty())
        results[kHistoryColumn] = std::move(print);
      return results;
    } catch (const InputError& error) {
      return failure("bad_input", error.what());
    } catch (const NoAnswer& error) {
      return failure("no_answer", error.what());
    } catch (const std::bad_alloc&) {
      throw;  // it says nothing of the case, and a resumed run may have the memory
    } catch (const std::exception& error) {
      if (in_formula) throw;
      return failure("no_answer", std::string("the calculation failed: ") + error.what());
    }
  }

  Row row_of(std::uint64_t index, const engine::Control& control) {
    const Case item = cases_.at(index);
    NamedCells results = results_of(item, control);
    results["experiment"] = summary_.experiment;
    results["version"] = std::string(version());
    Row row{static_cast<double>(index + 1)};
    row.insert(row.end(), item.inputs.begin(), item.inputs.end());
    while (row.size() < summary_.columns.size()) {
      const auto found = results.find(summary_.columns[row.size()]);
      row.push_back(found == results.end() ? Cell() : std::move(found->second));
    }
    return row;
  }

  ScenarioDocument base_;
  const SweepOptions& options_;
  const engine::Control& control_;
  Cases cases_;
  SweepSummary summary_;
};

void check_sweep_options(const SweepOptions& options) {
  const auto require_task = [&](bool given, const char* option, bool TaskForm::*takes_it) {
    if (!given || form_of(options.task).*takes_it) return;
    std::vector<std::string_view> tasks;
    for (const TaskForm& form : task_forms()) {
      if (form.*takes_it) tasks.push_back(form.name);
    }
    throw InputError(option, fmt::format("has no effect on {}; it needs --task {}",
                                         name(options.task), fmt::join(tasks, " or ")));
  };
  const OptimizeOptions& optimize = options.search.optimize;
  require_task(!optimize.fixed.empty(), "--fix", &TaskForm::takes_search_options);
  require_task(!optimize.method.empty(), "--method", &TaskForm::takes_search_options);
  require_task(options.search.min_fill_rate.has_value(), "--min-fill-rate",
               &TaskForm::takes_search_options);
  require_task(!options.search.free.empty(), "--free", &TaskForm::takes_search_options);
  require_task(options.search.exact, "--exact", &TaskForm::takes_search_options);
  require_task(!optimize.solver.empty(), "--solver", &TaskForm::takes_solver);
  require_task(!options.details.empty(), "--detail", &TaskForm::reports_solution);
  require_task(options.formula != nullptr, "formula", &TaskForm::takes_claims);
  if (options.resume && (options.force || options.out.empty()))
    throw InputError("--resume", "needs --out, and cannot go with --force");
}

}  // namespace
}  // namespace detail

std::vector<std::string_view> detail::task_names() {
  std::vector<std::string_view> names;
  for (const TaskForm& form : task_forms()) names.push_back(form.name);
  return names;
}

std::string_view name(Task task) {
  return detail::form_of(task).name;
}

SweepSummary sweep(const ScenarioDocument& document, const SweepOptions& options,
                   const RowSink& sink, const engine::Control& control) {
  return detail::sweep_naming_inputs(document, options, sink, control, {});
}

SweepSummary detail::sweep_naming_inputs(const ScenarioDocument& document,
                                         const SweepOptions& options, const RowSink& sink,
                                         const engine::Control& control, const InputsSink& inputs) {
  check_sweep_options(options);
  return SweepRun(document, options, control).run(sink, inputs);
}

}  // namespace stockproof
