#pragma once

#include <cstdint>
#include <string>
#include <variant>
#include <vector>

namespace stockproof::cli {

enum class Exit { kDone = 0, kDisagreed = 1, kBadInput = 2, kNoAnswer = 3 };

enum class Command { kSimulate, kAnalyze, kValidate, kOptimize, kNextOrder, kFormula };

struct Arguments {
  Command command = Command::kSimulate;
  std::string file;
  bool json = false;
  std::vector<std::string> overrides;
  unsigned threads = 0;
  std::string trace_file;
  std::uint64_t trace_events = 1000;
  std::string solver;
  bool distribution = false;
  std::vector<std::string> fixed;
  std::string method;
  std::string save_file;
  bool force = false;
  std::vector<std::string> formula;  ///< its name, and then its arguments
};

/// The arguments, or how to exit if help, the version or a usage error has been printed.
std::variant<Arguments, Exit> parse_arguments(int argc, const char* const* argv);

}  // namespace stockproof::cli
