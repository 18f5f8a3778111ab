#include "arguments.hpp"

#include <CLI/CLI.hpp>
#include <algorithm>
#include <cctype>
#include <iostream>
#include <span>
#include <string_view>

#include "stockproof/detail/names.hpp"
#include "stockproof/detail/overloaded.hpp"
#include "stockproof/version.hpp"

namespace stockproof::cli {
namespace {

constexpr unsigned kMostThreads = 1024;
constexpr std::int64_t kMostTraceEvents = 100'000'000;

// CLI11 would read 010 as octal.
std::string without_leading_zeros(std::string number) {
  if (!number.empty()) number.erase(0, std::min(number.find_first_not_of('0'), number.size() - 1));
  return number;
}

CLI::Option* add_option(CLI::App& sub, const detail::CommandOption& option, Arguments& arguments) {
  const std::string& flag = option.flag;
  const detail::Overloaded add{
      [&](bool* value) { return sub.add_flag(flag, *value); },
      [&](std::string* value) { return sub.add_option(flag, *value); },
      [&](std::vector<std::string>* values) {
        return sub.add_option(flag, *values)->delimiter(',')->allow_extra_args(false);
      },
      [&](std::filesystem::path* value) {
        return sub.add_option_function<std::string>(
            flag, [value](const std::string& file) { *value = file; });
      },
      [&](std::optional<double>* value) {
        return sub.add_option_function<double>(flag, [value](double number) { *value = number; });
      },
      [&](Task* value) {
        return sub.add_option_function<std::string>(flag, [value, flag](const std::string& word) {
          try {
            *value = detail::task_named(word);
          } catch (const InputError& error) {
            throw CLI::ValidationError(flag, error.what());
          }
        });
      }};
  return std::visit(add, option.target(arguments.request));
}

void add_input_options(CLI::App& sub, CommandInput input, Arguments& arguments, std::string& seed) {
  sub.add_flag("--json", arguments.json, "Print JSON instead of a table");
  if (input == CommandInput::kWords) {
    sub.add_option("NAME", arguments.request.formula,
                   "The formula, and then key=value for each parameter");
    return;
  }
  const bool is_scenario = input == CommandInput::kScenario;
  sub.add_option("FILE", arguments.file,
                 is_scenario ? "The scenario, or - for standard input"
                             : "The history as CSV or .xlsx, or - for standard input")
      ->required();
  sub.add_option("--report", arguments.report_file, "Also write a page with plots")
      ->type_name("FILE.html");
  sub.add_flag("--force", arguments.force, "Replace files that exist");
  sub.add_option("--threads", arguments.threads, "How many threads to use; all cores by default")
      ->transform(without_leading_zeros)
      ->check(CLI::Range(1U, kMostThreads));
  if (is_scenario) {
    sub.add_option("--set", arguments.overrides, "Change a value, as in policy.reorder_point=5")
        ->type_name("PATH=VALUE")
        ->allow_extra_args(false);
  }
  sub.add_option("--seed", seed,
                 is_scenario ? "The seed of the random numbers" : "Has no effect on a fit")
      ->type_name("N");
}

void add_command(CLI::App& app, const detail::CommandForm& form, Arguments& arguments,
                 std::string& seed) {
  CLI::App& sub = *app.add_subcommand(std::string(form.name), std::string(form.summary));
  sub.callback([&arguments, &form] { arguments.request.command = &form; });
  add_input_options(sub, form.input, arguments, seed);
  for (const detail::CommandOption& option : form.options)
    add_option(sub, option, arguments)->description(option.summary)->type_name(option.values);
  if (!form.saves.empty()) {
    sub.add_option("--save", arguments.save_file,
                   "Write the scenario with " + std::string(form.saves))
        ->type_name("FILE");
  }
  if (!form.can_trace) return;
  CLI::Option* trace =
      sub.add_option("--trace", arguments.trace_file, "Also write the events of a short run")
          ->type_name("FILE.csv");
  sub.add_option("--trace-events", arguments.trace_events, "The most events to trace")
      ->transform(without_leading_zeros)
      ->check(CLI::Range(std::int64_t{1}, kMostTraceEvents))
      ->capture_default_str()
      ->needs(trace);
}

std::string shell_line(std::span<const char* const> words) {
  std::string line = "stockproof";
  for (const std::string_view word : words) {
    const bool plain = !word.empty() && std::ranges::all_of(word, [](unsigned char c) {
      return std::isalnum(c) != 0 ||
             std::string_view("-_./=,:+").find(static_cast<char>(c)) != std::string_view::npos;
    });
    line += plain ? " " : " '";
    for (const char c : word) line += c == '\'' ? std::string(R"('\'')") : std::string(1, c);
    if (!plain) line += '\'';
  }
  return line;
}

void add_commands(CLI::App& app, Arguments& arguments, std::string& seed) {
  for (const detail::CommandForm& form : detail::command_forms())
    add_command(app, form, arguments, seed);
  app.add_subcommand("example", "Print an example; alone, list them")
      ->callback([&arguments] { arguments.listing = Listing::kExample; })
      ->add_option("NAME", arguments.example, "As in the list");
  app.add_subcommand("schema", "Print the JSON Schema of a scenario, for editors")
      ->callback([&arguments] { arguments.listing = Listing::kSchema; });
}

std::string usage_problem(CLI::App& app, const CLI::ParseError& error) {
  const std::vector<std::string> unread = app.remaining(/*recurse=*/true);
  if (unread.empty()) return detail::printable(error.what());
  std::vector<std::string> known;
  const bool has_command = !app.get_subcommands().empty();
  if (has_command) {
    if (!unread.front().starts_with('-')) return detail::printable(error.what());
    for (const CLI::Option* option : app.get_subcommands().front()->get_options()) {
      if (option->nonpositional()) known.push_back(option->get_name());
    }
  } else {
    for (const CLI::App* sub : app.get_subcommands({})) known.push_back(sub->get_name());
  }
  const std::vector<std::string_view> names(known.begin(), known.end());
  return detail::unknown_name(has_command ? "option" : "command", unread.front(), names);
}

}  // namespace

std::variant<Arguments, Exit> parse_arguments(int argc, const char* const* argv) {
  CLI::App app(
      "Simulates inventory systems, solves them exactly, and checks one against the other.",
      "stockproof");
  app.set_version_flag("--version", "stockproof " + std::string(version()));
  app.require_subcommand(1);
  app.footer("Exit status: 0 done, 1 a validation disagreed, 2 bad input, 3 no answer.");
  Arguments arguments;
  std::string seed;
  add_commands(app, arguments, seed);
  for (CLI::App* sub : app.get_subcommands({}))
    sub->add_flag("--no-mpi", arguments.no_mpi, "Run alone, even under an MPI launcher");
  if (argc < 2) {
    std::cerr << app.help();
    return Exit::kBadInput;
  }
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    if (error.get_exit_code() == 0) {
      app.exit(error);
      return Exit::kDone;
    }
    std::cerr << "stockproof: " << usage_problem(app, error) << "\nSee stockproof --help.\n";
    return Exit::kBadInput;
  }
  if (!seed.empty()) arguments.overrides.push_back("run.seed=" + seed);
  // Beside --resume, it can be meant for the report only.
  arguments.request.options.force =
      arguments.force && !(arguments.request.options.resume && !arguments.report_file.empty());
  arguments.request.wants_report = !arguments.report_file.empty();
  arguments.command_line = shell_line({argv + 1, argv + argc});
  return arguments;
}

}  // namespace stockproof::cli
