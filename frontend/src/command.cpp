#include "stockproof/frontend/command.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <memory>
#include <nlohmann/json.hpp>
#include <utility>

#include "answers.hpp"
#include "fit_output.hpp"
#include "json_output.hpp"
#include "report/charts.hpp"
#include "report/page.hpp"
#include "stockproof/detail/calendar_dates.hpp"
#include "stockproof/detail/field.hpp"
#include "stockproof/detail/interruption.hpp"
#include "stockproof/detail/names.hpp"
#include "stockproof/detail/policy_json.hpp"
#include "stockproof/detail/resolution.hpp"
#include "stockproof/frontend/command_table.hpp"
#include "stockproof/frontend/output_file.hpp"
#include "stockproof/version.hpp"
#include "text_output.hpp"

namespace stockproof::detail {
namespace {

template <class Result>
Answer answer_with(const Request& request, const std::shared_ptr<const Scenario>& scenario,
                   Result value, Exit status = Exit::kDone, std::uint64_t events = 0) {
  const auto result = std::make_shared<const Result>(std::move(value));
  Answer found{[=] { return as_json(*scenario, *result); },
               [=] {
                 Sheet sheet = as_sheet(*scenario, *result);
                 sheet.title = scenario->name;
                 return sheet;
               },
               status, events};
  if constexpr (requires { charts_of(*scenario, *result); })
    add_report(
        request, found.sheet, [=] { return charts_of(*scenario, *result); }, found);
  return found;
}

Exit status_of(const Simulation& simulation) {
  return simulation.diagnosis.ending == engine::StopReason::kComplete ? Exit::kDone
                                                                      : Exit::kNoAnswer;
}

Exit status_of(Verdict verdict) {
  if (verdict == Verdict::kDisagree) return Exit::kDisagreed;
  return verdict == Verdict::kInconclusive ? Exit::kNoAnswer : Exit::kDone;
}

Exit status_of(const SweepSummary& summary) {
  if (summary.finished < summary.cases) return Exit::kNoAnswer;
  if (summary.verdicts.contains("disagree")) return Exit::kDisagreed;
  if (summary.statuses.contains("bad_input")) return Exit::kBadInput;
  const bool whole = !summary.first_problem && !summary.verdicts.contains("inconclusive");
  return whole ? Exit::kDone : Exit::kNoAnswer;
}

std::shared_ptr<const Scenario> scenario_of(const Request& request) {
  auto scenario = std::make_shared<Scenario>(request.document.value().scenario());
  if (request.options.formula)
    std::ranges::copy(request.options.formula(request.document.value()),
                      std::back_inserter(scenario->claims));
  return scenario;
}

// For a command whose scenario may be whole only once the command has changed it.
std::shared_ptr<const Scenario> title_of(const Request& request) {
  return std::make_shared<const Scenario>(Scenario{name_of(request.document.value())});
}

AnalyzeOptions solver_of(const Request& request) {
  return {request.options.search.optimize.solver, request.distribution};
}

}  // namespace

void add_report(const Request& request, std::function<Sheet()> sheet,
                std::function<Charts()> charts, Answer& found, std::function<std::string()> more) {
  found.report = [document = request.document, sheet = std::move(sheet), charts = std::move(charts),
                  more = std::move(more)](const std::string& command) {
    Provenance provenance{{"Command", command}};
    if (document) {
      const std::optional<Field> run = root_of(*document).find("run");
      const std::optional<Field> seed = run ? run->find("seed") : std::nullopt;
      provenance.emplace_back("Scenario", document->text());
      provenance.emplace_back("Seed",
                              seed ? seed->as_setting() : std::to_string(RunSettings().seed));
    }
    provenance.emplace_back("Version", "stockproof " + std::string(version()));
    Sheet shown = sheet();
    if (shown.title.empty()) shown.title = "A stockproof report";
    return as_page(shown, charts(), provenance, more ? more() : "");
  };
}

Answer answer_simulate(const Request& request, const engine::Control& control) {
  const auto scenario = scenario_of(request);
  const Simulation simulation = simulate(*scenario, control);
  return answer_with(request, scenario, simulation, status_of(simulation), simulation.events);
}

Answer answer_analyze(const Request& request, const engine::Control& /*control*/) {
  const auto scenario = scenario_of(request);
  return answer_with(request, scenario, analyze(*scenario, solver_of(request)));
}

Answer answer_validate(const Request& request, const engine::Control& control) {
  const auto scenario = scenario_of(request);
  const Validation validation = validate(*scenario, solver_of(request), control);
  return answer_with(request, scenario, validation, status_of(validation.verdict),
                     validation.simulation.events);
}

Answer answer_optimize(const Request& request, const engine::Control& control) {
  const auto scenario = scenario_of(request);
  const BestPolicy best = best_policy(*scenario, request.options.search, control);
  Answer found = std::visit(
      [&](const auto& optimum) { return answer_with(request, scenario, optimum); }, best);
  if (const auto* simulated = std::get_if<SimulatedOptimum>(&best))
    found.events = simulated->events;
  const double resolution = resolution_of(*scenario);
  std::vector<std::string> overrides;
  // It may have come from the demand, which a back-test replaces.
  if (resolution != 1) overrides.push_back(fmt::format("resolution={}", resolution));
  const std::vector<Policy>& policies = policies_of(best);
  for (std::size_t i = 0; i < policies.size(); ++i) {
    if (policies[i].type != PolicyType::kCustom)
      overrides.push_back("nodes." + scenario->nodes[i].id +
                          ".policy=" + json_text(policy_json(policies[i], *scenario)));
  }
  found.optimized = without(request.document.value().with(overrides), "claims");
  return found;
}

Answer answer_next_order(const Request& request, const engine::Control& /*control*/) {
  auto scenario = scenario_of(request);
  const ScenarioDocument& document = request.document.value();
  const bool takes_clock = scenario->start && !root_of(document).find("today");
  if (takes_clock) {
    const double now =
        scenario->start->time_unit == "hour" ? current_day() : std::floor(current_day());
    scenario = std::make_shared<const Scenario>(
        document.with(std::vector{"today=" + written_date(now)}).scenario());
  }
  NextOrder order = next_order(*scenario);
  if (const Policy& policy = scenario->nodes.front().policy;
      !policy.schedule.empty() && policy.schedule.at(1).max_order == 0) {
    order.notes.emplace_back(
        "These costs assume another order in the next period, which max_order rules out. The "
        "policy's own order, once optimised, is the better guide.");
  }
  if (const std::optional<StartDate>& start = scenario->start) {
    order.notes.push_back(fmt::format(
        "The order is for {} {}{}.", weekday_name(weekday_of(start->day)), written_date(start->day),
        takes_clock ? ", by this computer's clock; --set today=DATE changes that" : ""));
  }
  return answer_with(request, scenario, std::move(order));
}

Answer answer_stress(const Request& request, const engine::Control& control) {
  const Stress result = stress(request.document.value(), control);
  return answer_with(request, title_of(request), result, Exit::kDone, result.events);
}

Answer answer_sweep(const Request& request, const engine::Control& control) {
  const ScenarioDocument& document = request.document.value();
  const auto sample = std::make_shared<SweepSample>();
  const auto take = [&](const Row& row, const SweepSummary& so_far) {
    if (request.wants_report) sample->add(row, so_far);
    if (request.on_row) request.on_row(row, so_far);
  };
  std::vector<std::filesystem::path> inputs;
  const SweepSummary summary =
      sweep_naming_inputs(document, request.options, take, control, [&](const auto& files) {
        for (const auto& [option, file] : request.outputs) require_no_input(option, file, files);
        inputs = files;
      });
  Answer found = answer_with(request, title_of(request), summary, status_of(summary));
  found.inputs = std::move(inputs);
  const auto with_rows = [sample, summary, bare = found.sheet] {
    Sheet sheet = bare();
    sheet.add(table_of(sample->first_rows(), summary),
              sample->first_rows().size() < summary.cases ? "The first cases" : "The cases");
    return sheet;
  };
  add_report(
      request, with_rows, [sample, summary] { return sample->charts(summary); }, found);
  return found;
}

Answer answer_fit(const Request& request, const engine::Control& control) {
  const HistoryList& histories = request.histories;
  const bool one = histories.names.size() == 1;
  const bool as_block = fold_name(request.options.out.extension().string()) == ".json";
  if (as_block && !one)
    throw InputError(
        "--out",
        "a .json file holds one item's demand; choose it with --column, or write a .csv file");
  const auto fitted = std::make_shared<const FittedFile>(
      FittedFile{one ? std::vector{fit(histories.at(0), request.fit, control)}
                     : fit_list(histories, request.fit, control),
                 histories.reading});
  const bool whole =
      std::ranges::none_of(fitted->fits, [](const Fit& item) { return item.models.empty(); });
  Answer found{
      .json = [fitted] { return json_of_fits(*fitted); },
      .sheet = [fitted,
                listed = request.options.out.empty()] { return sheet_of_fits(*fitted, listed); },
      .status = whole ? Exit::kDone : Exit::kNoAnswer,
      .table =
          [fitted, as_block] {
            return as_block ? fitted->fits.front().models.front().demand + "\n"
                            : cases_of_fits(*fitted);
          }};
  add_report(
      request, [fitted] { return sheet_of_fits(*fitted, true); },
      [fitted, one, first = histories.at(0)] {
        return one ? charts_of(first, fitted->fits.front()) : charts_of(fitted->fits);
      },
      found);
  return found;
}

Answer answer_formula(const Request& request, const engine::Control& /*control*/) {
  const std::span<const std::string> words = request.formula;
  const auto none = std::make_shared<const Scenario>();
  return words.empty() ? answer_with(request, none, list_formulas())
                       : answer_with(request, none, formula(words.front(), words.subspan(1)));
}

std::vector<std::filesystem::path> checked_inputs(const Request& request) {
  std::vector<std::filesystem::path> inputs;
  if (request.document) inputs = files_named(*request.document);
  for (const std::filesystem::path& file :
       {request.file, request.options.cases, request.history_file, request.plan.items})
    inputs.push_back(file == "-" ? "/dev/stdin" : file);
  for (const auto& [option, file] : request.outputs) require_no_input(option, file, inputs);
  return inputs;
}

Answer answer(const Request& request, const engine::Control& control) try {
  const StopScope watch(control.stop);
  const std::vector<std::filesystem::path> inputs = checked_inputs(request);
  Answer found = request.command->answer(request, control);
  found.inputs.insert(found.inputs.end(), inputs.begin(), inputs.end());
  return found;
} catch (const Interrupted& stop) {
  throw NoAnswer(stop.what());
}

}  // namespace stockproof::detail
