#include "stockproof/frontend/command.hpp"

#include <memory>
#include <utility>

#include "json_output.hpp"
#include "text_output.hpp"

namespace stockproof::detail {
namespace {

template <class Result>
Answer answer_with(const std::shared_ptr<const Scenario>& scenario, Result found,
                   Exit status = Exit::kDone, std::uint64_t events = 0) {
  const auto result = std::make_shared<const Result>(std::move(found));
  return {[=] { return as_json(*scenario, *result); },
          [=] {
            Sheet sheet = as_sheet(*scenario, *result);
            sheet.title = scenario->name;
            return sheet;
          },
          status, events};
}

Exit status_of(const Simulation& simulation) {
  return simulation.diagnosis.ending == engine::Ending::kComplete ? Exit::kDone : Exit::kNoAnswer;
}

Exit status_of(Verdict verdict) {
  if (verdict == Verdict::kDisagree) return Exit::kDisagreed;
  return verdict == Verdict::kInconclusive ? Exit::kNoAnswer : Exit::kDone;
}

Exit status_of(const SweepSummary& summary) {
  if (summary.verdicts.contains("disagree")) return Exit::kDisagreed;
  if (summary.statuses.contains("bad_input")) return Exit::kBadInput;
  const bool whole = summary.finished == summary.cases && !summary.first_problem &&
                     !summary.verdicts.contains("inconclusive");
  return whole ? Exit::kDone : Exit::kNoAnswer;
}

Answer answer_optimize(const Request& request, const std::shared_ptr<const Scenario>& scenario,
                       const engine::Control& control) {
  const BestPolicy best = best_policy(*scenario, request.options.search, control);
  Answer found =
      std::visit([&](const auto& optimum) { return answer_with(scenario, optimum); }, best);
  if (const auto* simulated = std::get_if<SimulatedOptimum>(&best))
    found.events = simulated->events;
  std::vector<std::string> overrides;
  for (const Policy& policy : policies_of(best))
    overrides.push_back("nodes." + scenario->nodes[overrides.size()].id +
                        ".policy=" + as_json(policy));
  found.optimized = without(request.document->with(overrides), "claims");
  return found;
}

// These commands may read a scenario that is whole only once they have changed it.
Answer answer_experiment(const Request& request, const engine::Control& control) {
  const ScenarioDocument& document = request.document.value();
  const auto named = std::make_shared<const Scenario>(Scenario{name_of(document)});
  if (request.command == Command::kStress) {
    const Stress result = stress(document, control);
    return answer_with(named, result, Exit::kDone, result.events);
  }
  const SweepSummary summary = sweep(document, request.options, request.on_row, control);
  return answer_with(named, summary, status_of(summary));
}

}  // namespace

Answer answer(const Request& request, const engine::Control& control) {
  if (request.command == Command::kFormula) {
    const std::span<const std::string> words = request.formula;
    const auto none = std::make_shared<const Scenario>();
    return words.empty() ? answer_with(none, list_formulas())
                         : answer_with(none, formula(words.front(), words.subspan(1)));
  }
  if (request.command == Command::kSweep || request.command == Command::kStress)
    return answer_experiment(request, control);
  const auto scenario = std::make_shared<const Scenario>(request.document.value().scenario());
  const AnalyzeOptions solver{request.options.search.optimize.solver, request.distribution};
  switch (request.command) {
    case Command::kAnalyze: return answer_with(scenario, analyze(*scenario, solver));
    case Command::kOptimize: return answer_optimize(request, scenario, control);
    case Command::kNextOrder: return answer_with(scenario, next_order(*scenario));
    case Command::kValidate: {
      const Validation validation = validate(*scenario, solver, control);
      return answer_with(scenario, validation, status_of(validation.verdict),
                         validation.simulation.events);
    }
    default: {
      const Simulation simulation = simulate(*scenario, control);
      return answer_with(scenario, simulation, status_of(simulation), simulation.events);
    }
  }
}

}  // namespace stockproof::detail
