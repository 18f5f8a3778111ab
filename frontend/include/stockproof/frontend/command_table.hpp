#pragma once

// The table of commands, from which the program builds its command line, and the Python package
// reads its keywords.

#include <filesystem>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "stockproof/frontend/command.hpp"

namespace stockproof::detail {

struct CommandOption {
  using Target = std::variant<bool*, std::string*, std::filesystem::path*,
                              std::vector<std::string>*, std::optional<double>*, Task*>;

  std::string keyword;  ///< in Python; empty for an option of the program alone
  std::string flag;
  std::string values;  ///< as the help shows them
  std::string summary;
  std::function<Target(Request&)> target;
};

enum class CommandInput { kScenario, kHistory, kWords };

struct CommandForm {
  std::string_view name;
  std::string_view summary;
  Answer (*answer)(const Request&, const engine::Control&);
  std::vector<CommandOption> options;  ///< beside those that every command with this input has
  CommandInput input = CommandInput::kScenario;
  bool can_trace = false;
  std::string_view saves;   ///< what a scenario that is saved from the answer has, if one can be
  bool gives_rows = false;  ///< as it goes, to `Request::on_row` or to a file that it opens
};

/// In the order of the help.
std::span<const CommandForm> command_forms();

/// Each of these throws InputError for an unknown name.
const CommandForm& command_named(const std::string& name);
Task task_named(const std::string& name);

}  // namespace stockproof::detail
