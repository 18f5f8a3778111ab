#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

#include "stockproof/scenario_document.hpp"
#include "stockproof/search.hpp"

namespace stockproof {

/// What a sweep does with each case.
enum class Task { kSimulate, kAnalyze, kValidate, kOptimize };

/// As on the command line: "simulate".
std::string_view name(Task task);

namespace detail {
/// In the order of `Task`.
std::vector<std::string_view> task_names();
}  // namespace detail

/// A sweep's task, its table of cases, and where its results go.
struct SweepOptions {
  Task task = Task::kSimulate;
  std::filesystem::path cases;  ///< a table whose columns are paths
  std::string decimal;          ///< "point" or "comma", for a table that could be read both ways
  SearchOptions search;         ///< its solver also serves `analyze` and `validate`
  std::vector<std::string> details;  ///< solvers' own figures, to be given columns
  /// Values for `validate` to check in each case. It is called from any thread.
  std::function<std::vector<Claim>(const ScenarioDocument&)> formula;

  std::filesystem::path out;  ///< .csv or .jsonl; none if empty
  bool resume = false;
  bool force = false;
  std::string sheet;     ///< of a workbook of cases
  std::string encoding;  ///< of a table of cases that is not Unicode
};

/// One value of a result row. It is empty where the case has none.
using Cell = std::variant<std::monostate, bool, double, std::string>;
/// The cells of one case, in the order of `SweepSummary::columns`.
using Row = std::vector<Cell>;

/// Where, along one input, the validations disagreed.
struct FailurePattern {
  struct Count {
    std::uint64_t cases = 0;
    std::uint64_t failures = 0;
  };
  std::map<Cell, Count> by_value;  ///< emptied if there are too many values
  bool too_many_values = false;
  std::optional<double> least_failing;
  std::optional<double> most_failing;
};

/// The count, sum and extremes of the numbers in one column.
struct ColumnRange {
  std::uint64_t count = 0;
  double sum = 0;
  double least = 0;
  double most = 0;
};

/// The counts and ranges of a sweep. Its size does not depend on the number of cases.
struct SweepSummary {
  Task task = Task::kSimulate;
  std::string experiment;  ///< a fingerprint of everything that the results depend on
  /// The case's number, then the inputs, then the results. docs/how-to/sweeps.md describes them.
  std::vector<std::string> columns;
  std::size_t input_count = 0;
  std::vector<std::string> labels;  ///< the inputs that change nothing in the scenario
  std::uint64_t cases = 0;
  std::uint64_t finished = 0;
  std::uint64_t resumed = 0;  ///< found in the results file
  std::map<std::string, std::uint64_t> statuses;
  std::map<std::string, std::uint64_t> verdicts;
  std::optional<Row> first_problem;
  std::vector<Row> worst_failures;       ///< the largest errors first
  std::vector<FailurePattern> patterns;  ///< for each input
  std::map<std::string, ColumnRange> ranges;
  std::vector<std::string> notes;  ///< how the table of cases was read
  /// The first few distinct messages of the cases that have an answer, and how many have each.
  std::vector<std::pair<std::string, std::uint64_t>> case_notes;

  /// Empty if there is no such column.
  [[nodiscard]] const Cell& cell(const Row& row, std::string_view column) const;
};

/// Gets each row in order, resumed ones too, from one thread at a time.
using RowSink = std::function<void(const Row& row, const SweepSummary& so_far)>;

/// Runs the task on the document's `sweep` grid for each row of `options.cases`. A case that fails
/// says why in its row. Throws InputError, or NoAnswer if the results cannot be written.
SweepSummary sweep(const ScenarioDocument& document, const SweepOptions& options,
                   const RowSink& sink = {}, const engine::Control& control = {});

namespace detail {

using InputsSink = std::function<void(const std::vector<std::filesystem::path>&)>;

/// As `sweep`, but `inputs` first gets every file that the cases name.
SweepSummary sweep_naming_inputs(const ScenarioDocument& document, const SweepOptions& options,
                                 const RowSink& sink, const engine::Control& control,
                                 const InputsSink& inputs);

/// Empty for an empty cell, and every digit for a number.
std::string text_of(const Cell& cell);
std::string csv_record(const Row& row);
std::string json_record(const std::vector<std::string>& columns, const Row& row);

}  // namespace detail
}  // namespace stockproof
