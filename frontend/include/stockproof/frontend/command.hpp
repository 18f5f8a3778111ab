#pragma once

// What the program and the Python package share: a command in, and its answer out in each form.

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "stockproof/frontend/sheet.hpp"
#include "stockproof/sweep.hpp"

namespace stockproof::detail {

enum class Exit { kDone = 0, kDisagreed = 1, kBadInput = 2, kNoAnswer = 3 };

enum class Command {
  kSimulate,
  kAnalyze,
  kValidate,
  kOptimize,
  kNextOrder,
  kSweep,
  kStress,
  kFormula
};

struct Request {
  Command command = Command::kSimulate;
  std::optional<ScenarioDocument> document;
  bool distribution = false;
  SweepOptions options;  ///< `search` serves the other commands too
  RowSink on_row;
  std::vector<std::string> formula;  ///< its name, and then its arguments
};

struct Answer {
  std::function<std::string()> json;
  std::function<Sheet()> sheet;
  Exit status = Exit::kDone;
  std::uint64_t events = 0;
  std::optional<ScenarioDocument> optimized;  ///< the scenario with the policies found
};

/// Throws InputError or NoAnswer.
Answer answer(const Request& request, const engine::Control& control);

/// Some rows of a sweep, with the columns that matter most.
Table table_of(const std::vector<Row>& rows, const SweepSummary& summary);

}  // namespace stockproof::detail
