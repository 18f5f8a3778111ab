#include "stockproof/validate.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "comparison.hpp"
#include "stockproof/detail/names.hpp"

namespace stockproof {
namespace {

// With the precision reached, chance alone leaves about four times it open.
constexpr double kWidestOpenInPrecisions = 8;

std::optional<std::string> reason_to_distrust(const engine::Diagnosis& diagnosis) {
  if (diagnosis.ending == engine::Ending::kInterrupted) return "the simulation was interrupted";
  if (!diagnosis.settled) return "the simulation had not settled from its starting state";
  if (!diagnosis.rare_inputs_met) return "the simulation was too short to meet rare input values";
  return std::nullopt;
}

std::string disagreements(const std::vector<Comparison>& rows) {
  constexpr std::size_t kMostNamed = 12;
  std::vector<std::string> names;
  for (const Comparison& row : rows) {
    if (row.finding != Finding::kDisagree) continue;
    if (names.size() == kMostNamed) {
      names.emplace_back("and more");
      break;
    }
    names.push_back(fmt::format("{}{}{}", detail::printable(row.node), row.node.empty() ? "" : " ",
                                name(row.metric)));
  }
  return fmt::to_string(fmt::join(names, ", "));
}

// A cycle with no chance in it is cut at the same point by every replication of one fixed horizon.
bool is_edge_effect(const Comparison& row) {
  return row.simulated.standard_error <= 1e-12 * row.analytic &&
         std::abs(row.simulated.mean - row.analytic) < 0.01 * row.analytic;
}

std::pair<Verdict, std::string> conclude(Validation& validation) {
  const Simulation& simulation = validation.simulation;
  if (const auto reason = reason_to_distrust(simulation.diagnosis)) {
    return {Verdict::kInconclusive, *reason};
  }
  const std::vector<Comparison>& rows = validation.comparisons;
  const auto target = std::ranges::find(rows, simulation.target, &Comparison::metric);
  if (target == rows.end()) {
    return {Verdict::kInconclusive,
            fmt::format("the analysis gives no {}", name(simulation.target))};
  }
  const std::string_view what = name(simulation.target);
  if (!validation.analysis.exact) {
    return {Verdict::kApproximate,
            fmt::format("the solver is an approximation; its {} is off by {:.3g} +/- {:.2g}", what,
                        target->analytic - target->simulated.mean, target->simulated.half_width)};
  }
  if (const std::string wrong = disagreements(rows); !wrong.empty()) {
    const auto explained = [](const Comparison& row) {
      return row.finding != Finding::kDisagree || is_edge_effect(row);
    };
    if (simulation.run.stagger == 0 && std::ranges::all_of(rows, explained)) {
      return {Verdict::kInconclusive, "the horizon may cut a fixed cycle short in " + wrong +
                                          "; give run.stagger, or no horizon"};
    }
    return {Verdict::kDisagree, "chance does not explain the difference in " + wrong};
  }
  if (!simulation.diagnosis.precision_reached) {
    return {Verdict::kInconclusive,
            fmt::format("no difference was found, but the simulated {} is not yet within {:g}%",
                        what, 100 * simulation.run.precision)};
  }
  const double open = target->ruled_out == 0.0
                          ? 0
                          : target->ruled_out.value_or(HUGE_VAL) /
                                std::max(target->analytic, target->simulated.mean);
  const bool rare_part = std::ranges::any_of(rows, [](const Comparison& row) {
    return row.finding == Finding::kTooRare && is_cost_part(row.metric);
  });
  if (!std::isfinite(open) ||
      (rare_part && open > kWidestOpenInPrecisions * simulation.run.precision)) {
    return {Verdict::kInconclusive,
            fmt::format("much of the {} comes from events too rare for this run to measure", what)};
  }
  validation.ruled_out = open;
  return {Verdict::kAgree,
          fmt::format("a difference in {} of more than {:.2g}% is ruled out", what, 100 * open)};
}

}  // namespace

std::string_view name(Verdict verdict) {
  switch (verdict) {
    case Verdict::kAgree: return "agree";
    case Verdict::kDisagree: return "disagree";
    case Verdict::kInconclusive: return "inconclusive";
    case Verdict::kApproximate: return "approximate";
  }
  return {};
}

std::string_view name(Finding finding) {
  switch (finding) {
    case Finding::kAgree: return "agree";
    case Finding::kDisagree: return "disagree";
    case Finding::kTooRare: return "too_rare";
  }
  return {};
}

Validation compare(Analysis analysis, Simulation simulation) {
  Validation validation{.analysis = std::move(analysis), .simulation = std::move(simulation)};
  validation.comparisons = detail::compare_metrics(validation.analysis, validation.simulation);
  std::tie(validation.verdict, validation.reason) = conclude(validation);
  return validation;
}

Validation validate(const Scenario& scenario, const AnalyzeOptions& options,
                    const engine::Control& control) {
  Analysis analysis = analyze(scenario, options);  // first, as it is quick to refuse
  return compare(std::move(analysis), detail::simulate_thoroughly(scenario, control));
}

}  // namespace stockproof
