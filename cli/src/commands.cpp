#include "commands.hpp"

#include <iostream>

#include "json_output.hpp"
#include "output_file.hpp"
#include "terminal.hpp"
#include "text_output.hpp"
#include "trace_file.hpp"

namespace stockproof::cli {
namespace {

template <class Result>
void print(const Arguments& arguments, const Scenario& scenario, const Result& result) {
  std::cout << (arguments.json ? as_json(scenario, result) : as_text(scenario, result));
}

Exit run_simulate(const Arguments& arguments, const Scenario& scenario) {
  if (!arguments.trace_file.empty()) write_trace(scenario, arguments);
  WatchedRun run(arguments.threads);
  const Simulation simulation = simulate(scenario, run.control());
  run.finish(simulation.events);
  print(arguments, scenario, simulation);
  return simulation.diagnosis.ending == engine::Ending::kComplete ? Exit::kDone : Exit::kNoAnswer;
}

Exit run_validate(const Arguments& arguments, const Scenario& scenario) {
  WatchedRun run(arguments.threads);
  const Validation validation = validate(scenario, {arguments.solver}, run.control());
  run.finish(validation.simulation.events);
  print(arguments, scenario, validation);
  if (validation.verdict == Verdict::kDisagree) return Exit::kDisagreed;
  return validation.verdict == Verdict::kInconclusive ? Exit::kNoAnswer : Exit::kDone;
}

void run_optimize(const Arguments& arguments, const Scenario& scenario, const std::string& bytes) {
  const std::string& path = arguments.save_file;
  if (!path.empty()) require_writable("--save", path, arguments.force);
  const Optimum optimum = optimize(scenario, {arguments.fixed, arguments.method, arguments.solver});
  print(arguments, scenario, optimum);
  if (path.empty()) return;
  std::vector<std::string> overrides = arguments.overrides;
  for (std::size_t i = 0; i < optimum.policies.size(); ++i) {
    overrides.push_back("nodes." + scenario.nodes[i].id +
                        ".policy=" + as_json(optimum.policies[i]));
  }
  write_whole("--save", path, detail::rewrite_scenario(bytes, overrides));
}

void run_formula(const Arguments& arguments) {
  const std::span<const std::string> words = arguments.formula;
  const auto show = [&](const auto& result) {
    std::cout << (arguments.json ? as_json(result) : as_text(result));
  };
  if (words.empty()) {
    show(list_formulas());
  } else {
    show(formula(words.front(), words.subspan(1)));
  }
}

}  // namespace

Exit run_command(const Arguments& arguments) {
  if (arguments.command == Command::kFormula) {
    run_formula(arguments);
    return Exit::kDone;
  }
  const std::string bytes = detail::read_bytes(arguments.file);
  const Scenario scenario = parse_scenario(bytes, arguments.overrides);
  switch (arguments.command) {
    case Command::kSimulate: return run_simulate(arguments, scenario);
    case Command::kValidate: return run_validate(arguments, scenario);
    case Command::kAnalyze:
      print(arguments, scenario, analyze(scenario, {arguments.solver, arguments.distribution}));
      break;
    case Command::kOptimize: run_optimize(arguments, scenario, bytes); break;
    case Command::kNextOrder: print(arguments, scenario, next_order(scenario)); break;
    case Command::kFormula: break;
  }
  return Exit::kDone;
}

}  // namespace stockproof::cli
