#include "arguments.hpp"

#include <CLI/CLI.hpp>
#include <iostream>
#include <string_view>

#include "stockproof/detail/names.hpp"

namespace stockproof::cli {
namespace {

constexpr unsigned kMostThreads = 1024;
constexpr std::int64_t kMostTraceEvents = 100'000'000;

CLI::App& add_command(CLI::App& app, Command command, const std::string& name,
                      const std::string& summary, Arguments& arguments, std::string& seed) {
  CLI::App& sub = *app.add_subcommand(name, summary);
  sub.callback([&arguments, command] { arguments.command = command; });
  sub.add_option("FILE", arguments.file, "The scenario, or - for standard input")->required();
  sub.add_flag("--json", arguments.json, "Print JSON instead of a table");
  sub.add_option("--set", arguments.overrides, "Change a value, as in policy.reorder_point=5")
      ->type_name("PATH=VALUE")
      ->allow_extra_args(false);
  sub.add_option("--seed", seed, "The seed of the random numbers")->type_name("N");
  sub.add_option("--threads", arguments.threads, "How many threads to use; all cores by default")
      ->check(CLI::Range(1U, kMostThreads));
  if (command != Command::kSimulate && command != Command::kNextOrder) {
    sub.add_option("--solver", arguments.solver, "Use this solver")->type_name("NAME");
  }
  return sub;
}

void add_commands(CLI::App& app, Arguments& arguments, std::string& seed) {
  CLI::App& simulate =
      add_command(app, Command::kSimulate, "simulate",
                  "Estimate costs and service, with 95% intervals", arguments, seed);
  CLI::Option* trace =
      simulate.add_option("--trace", arguments.trace_file, "Also write the events of a short run")
          ->type_name("FILE.csv");
  simulate.add_option("--trace-events", arguments.trace_events, "The most events to trace")
      ->check(CLI::Range(std::int64_t{1}, kMostTraceEvents))
      ->capture_default_str()
      ->needs(trace);

  add_command(app, Command::kAnalyze, "analyze", "Work out costs and service exactly", arguments,
              seed)
      .add_flag("--distribution", arguments.distribution, "Also give the distribution of stock");

  add_command(app, Command::kValidate, "validate",
              "Check simulation and analysis against each other", arguments, seed);

  CLI::App& optimize = add_command(app, Command::kOptimize, "optimize",
                                   "Find the best parameters for the policy", arguments, seed);
  optimize.add_option("--fix", arguments.fixed, "Hold a parameter at the scenario's value")
      ->type_name("NAME")
      ->delimiter(',')
      ->allow_extra_args(false);
  optimize.add_option("--method", arguments.method, "Use this method or heuristic")
      ->type_name("NAME");
  CLI::Option* save =
      optimize
          .add_option("--save", arguments.save_file, "Write the scenario with the policy found")
          ->type_name("FILE");
  optimize.add_flag("--force", arguments.force, "Let --save replace a file")->needs(save);

  add_command(app, Command::kNextOrder, "next-order",
              "Find what to order now, given the initial stock", arguments, seed);

  CLI::App& formula =
      *app.add_subcommand("formula", "Work out a textbook formula; alone, list them");
  formula.callback([&arguments] { arguments.command = Command::kFormula; });
  formula.add_option("NAME", arguments.formula,
                     "The formula, and then key=value for each parameter");
  formula.add_flag("--json", arguments.json, "Print JSON instead of a table");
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
  app.set_version_flag("--version", "stockproof " STOCKPROOF_VERSION);
  app.require_subcommand(1);
  app.footer("Exit status: 0 done, 1 a validation disagreed, 2 bad input, 3 no answer.");
  Arguments arguments;
  std::string seed;
  add_commands(app, arguments, seed);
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
  return arguments;
}

}  // namespace stockproof::cli
