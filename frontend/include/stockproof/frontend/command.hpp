#pragma once

// What the program and the Python package share: a command in, and its answer out in each form.

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "stockproof/detail/history_list.hpp"
#include "stockproof/detail/plan.hpp"
#include "stockproof/fit.hpp"
#include "stockproof/frontend/sheet.hpp"
#include "stockproof/sweep.hpp"

namespace stockproof::detail {

enum class Exit { kDone = 0, kDisagreed = 1, kBadInput = 2, kNoAnswer = 3 };

struct CommandForm;

struct NamedOutput {
  std::string option;
  std::filesystem::path file;
};

struct Request {
  const CommandForm* command = nullptr;
  std::optional<ScenarioDocument> document;
  bool distribution = false;
  SweepOptions options;  ///< `search` serves the other commands too
  RowSink on_row;
  std::vector<std::string> formula;  ///< its name, and then its arguments
  HistoryOptions history;
  HistoryList histories;
  FitOptions fit;
  std::filesystem::path history_file;  ///< of a plan, which reads it as these say
  PlanReading plan_reading;
  PlanOptions plan;
  bool wants_report = false;         ///< a sweep then keeps a sample of its rows
  std::filesystem::path file;        ///< that the scenario or the history came from
  std::vector<NamedOutput> outputs;  ///< none may be an input
};

struct Answer {
  std::function<std::string()> json;
  std::function<Sheet()> sheet;
  Exit status = Exit::kDone;
  std::uint64_t events = 0;
  std::optional<ScenarioDocument>
      optimized;  ///< the scenario with the policies, or the demand, found
  /// A page, which quotes the command that asked for it.
  std::function<std::string(const std::string& command)> report;
  /// What a fit or a plan writes to `options.out`, in the form that its name asks for.
  std::function<std::string()> table;
  std::vector<std::filesystem::path> inputs;  ///< every file that was read
};

/// Every report begins with this.
inline constexpr std::string_view kReportStart = "<!doctype html><!-- A stockproof report -->\n";

/// The files that the request reads, but for those that only a table of cases names. Throws
/// InputError if one of them is also an output.
std::vector<std::filesystem::path> checked_inputs(const Request& request);

/// Throws InputError or NoAnswer.
Answer answer(const Request& request, const engine::Control& control);

/// Some rows of a sweep, with the columns that matter most.
Table table_of(const std::vector<Row>& rows, const SweepSummary& summary);

}  // namespace stockproof::detail
