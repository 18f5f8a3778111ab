#include "arguments.hpp"

#include <CLI/CLI.hpp>
#include <iostream>
#include <string_view>

#include "stockproof/detail/names.hpp"
#include "stockproof/version.hpp"

namespace stockproof::cli {
namespace {

constexpr unsigned kMostThreads = 1024;
constexpr std::int64_t kMostTraceEvents = 100'000'000;

CLI::App& add_command(CLI::App& app, Command command, const std::string& name,
                      const std::string& summary, Arguments& arguments, std::string& seed) {
  CLI::App& sub = *app.add_subcommand(name, summary);
  sub.callback([&arguments, command] { arguments.request.command = command; });
  sub.add_option("FILE", arguments.file, "The scenario, or - for standard input")->required();
  sub.add_flag("--json", arguments.json, "Print JSON instead of a table");
  sub.add_option("--set", arguments.overrides, "Change a value, as in policy.reorder_point=5")
      ->type_name("PATH=VALUE")
      ->allow_extra_args(false);
  sub.add_option("--seed", seed, "The seed of the random numbers")->type_name("N");
  sub.add_option("--threads", arguments.threads, "How many threads to use; all cores by default")
      ->check(CLI::Range(1U, kMostThreads));
  if (command != Command::kSimulate && command != Command::kNextOrder &&
      command != Command::kStress) {
    sub.add_option("--solver", arguments.request.options.search.optimize.solver, "Use this solver")
        ->type_name("NAME");
  }
  return sub;
}

void add_search_options(CLI::App& sub, SearchOptions& search) {
  sub.add_option("--fix", search.optimize.fixed, "Hold a parameter at the scenario's value")
      ->type_name("NAME")
      ->delimiter(',')
      ->allow_extra_args(false);
  sub.add_option("--method", search.optimize.method, "Use this heuristic, or simulation")
      ->type_name("NAME");
  sub.add_option_function<double>(
         "--min-fill-rate", [&search](double share) { search.min_fill_rate = share; },
         "Allow only policies that serve this share at once")
      ->type_name("X");
}

void add_sweep_options(CLI::App& sub, Arguments& arguments) {
  SweepOptions& options = arguments.request.options;
  const auto set_task = [&options](const std::string& word) {
    const std::vector<std::string_view> tasks{"simulate", "analyze", "validate", "optimize"};
    const std::optional<std::size_t> task = detail::find_name(word, tasks);
    if (!task) throw CLI::ValidationError("--task", detail::unknown_name("task", word, tasks));
    options.task = static_cast<Task>(*task);
  };
  sub.add_option_function<std::string>("--task", set_task,
                                       "simulate (the default), analyze, validate or optimize")
      ->type_name("NAME");
  sub.add_option_function<std::string>(
         "--cases", [&options](const std::string& file) { options.cases = file; },
         "A table with a case in each row, whose columns are paths")
      ->type_name("TABLE.csv");
  sub.add_option("--decimal", options.decimal, "The table's decimal mark, if it is unclear")
      ->type_name("point|comma");
  sub.add_option_function<std::string>(
         "--out", [&options](const std::string& file) { options.out = file; },
         "Write the rows here, as CSV or JSON Lines; - for CSV on standard output")
      ->type_name("FILE.csv|FILE.jsonl");
  sub.add_flag("--resume", options.resume, "Complete the results of a sweep that was cut short");
  sub.add_flag("--force", arguments.force, "Replace files that exist");
  sub.add_option("--detail", options.details, "Give a solver's own figure a column")
      ->type_name("NAME")
      ->delimiter(',')
      ->allow_extra_args(false);
  add_search_options(sub, options.search);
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
      .add_flag("--distribution", arguments.request.distribution,
                "Also give the distribution of stock");

  add_command(app, Command::kValidate, "validate",
              "Check simulation, analysis and your own claims against each other", arguments, seed);

  CLI::App& optimize = add_command(app, Command::kOptimize, "optimize",
                                   "Find the best parameters for the policy", arguments, seed);
  add_search_options(optimize, arguments.request.options.search);
  CLI::Option* save =
      optimize
          .add_option("--save", arguments.save_file, "Write the scenario with the policy found")
          ->type_name("FILE");
  optimize.add_flag("--force", arguments.force, "Let --save replace a file")->needs(save);

  add_command(app, Command::kNextOrder, "next-order",
              "Find what to order now, given the initial stock", arguments, seed);

  add_sweep_options(add_command(app, Command::kSweep, "sweep",
                                "Run a task over a grid or a table of cases", arguments, seed),
                    arguments);
  add_command(app, Command::kStress, "stress",
              "See how policies hold up when the assumptions are wrong", arguments, seed);

  CLI::App& formula =
      *app.add_subcommand("formula", "Work out a textbook formula; alone, list them");
  formula.callback([&arguments] { arguments.request.command = Command::kFormula; });
  formula.add_option("NAME", arguments.request.formula,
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
  app.set_version_flag("--version", "stockproof " + std::string(version()));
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
  arguments.request.options.force = arguments.force;
  return arguments;
}

}  // namespace stockproof::cli
