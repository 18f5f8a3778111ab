#include "commands.hpp"

#include <iostream>

#include "json_output.hpp"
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

}  // namespace

Exit run_command(const Arguments& arguments) {
  const Scenario scenario = load_scenario(arguments.file, arguments.overrides);
  switch (arguments.command) {
    case Command::kSimulate: return run_simulate(arguments, scenario);
    case Command::kValidate: return run_validate(arguments, scenario);
    case Command::kAnalyze:
      print(arguments, scenario, analyze(scenario, {arguments.solver, arguments.distribution}));
      break;
    case Command::kOptimize:
      print(arguments, scenario,
            optimize(scenario, {arguments.fixed, arguments.method, arguments.solver}));
      break;
  }
  return Exit::kDone;
}

}  // namespace stockproof::cli
