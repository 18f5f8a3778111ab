#include "stockproof/validate.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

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
  if (diagnosis.ending == engine::StopReason::kInterrupted) return "the simulation was interrupted";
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
    names.push_back(fmt::format("{}{}{}{}", detail::printable(row.node),
                                row.node.empty() ? "" : " ", name(row.metric),
                                row.period ? fmt::format(" of period {}", *row.period) : ""));
  }
  return fmt::to_string(fmt::join(names, ", "));
}

// A cycle with no chance in it is cut at the same point by every replication of one fixed horizon.
bool is_edge_effect(const Comparison& row) {
  return row.simulated.standard_error <= 1e-12 * row.analytic &&
         std::abs(row.simulated.mean - row.analytic) < 0.01 * row.analytic;
}

// A planning horizon is meant to.
bool may_cut_cycle(const Simulation& simulation) {
  return simulation.run.stagger == 0 && !simulation.metrics.contains(Metric::kTotalCost);
}

using Conclusion = std::pair<Verdict, std::string>;

Conclusion not_yet_precise(const Simulation& simulation) {
  return {Verdict::kInconclusive,
          fmt::format("no difference was found, but the simulated {} is not yet within {:g}%",
                      name(simulation.target), 100 * simulation.run.precision)};
}

Conclusion conclude_on_solver(Validation& validation) {
  const Simulation& simulation = validation.simulation;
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
    if (may_cut_cycle(simulation) && std::ranges::all_of(rows, explained)) {
      return {Verdict::kInconclusive, "the horizon may cut a fixed cycle short in " + wrong +
                                          "; give run.stagger, or no horizon"};
    }
    return {Verdict::kDisagree, "chance does not explain the difference in " + wrong};
  }
  if (!simulation.diagnosis.precision_reached) return not_yet_precise(simulation);
  const double open = target->ruled_out == 0.0 ? 0
                                               : target->ruled_out.value_or(HUGE_VAL) /
                                                     std::max(std::abs(target->analytic),
                                                              std::abs(target->simulated.mean));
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

std::string name_of(const Claim& claim) {
  return fmt::format("the claimed {}{}", name(claim.metric),
                     claim.node.empty() ? "" : " at " + detail::printable(claim.node));
}

std::string wrong_claims(const Validation& validation, bool simulation_counts) {
  std::vector<std::string> errors;
  for (const ClaimCheck& check : validation.claims) {
    if (check.finding != Finding::kDisagree || (!check.exact && !simulation_counts)) continue;
    const double share = std::abs(check.relative_error());
    errors.push_back(
        fmt::format("{} is too {} by {:.6g}{}{}", name_of(check.claim),
                    check.error > 0 ? "high" : "low", std::abs(check.error),
                    check.exact ? "" : fmt::format(" +/- {:.2g}", check.simulated.half_width),
                    std::isfinite(share) ? fmt::format(" ({:.3g}%)", 100 * share) : ""));
  }
  return fmt::to_string(fmt::join(errors, ", and "));
}

// None is wrong, and simulation is the only judge.
Conclusion conclude_on_claims(const Validation& validation) {
  double open = 0;
  for (const ClaimCheck& check : validation.claims) {
    if (check.finding == Finding::kTooRare)
      return {Verdict::kInconclusive,
              name_of(check.claim) + " is too rare for this run to measure"};
    if (check.simulated.mean != 0)
      open = std::max(open,
                      (std::abs(check.error) + check.tolerance) / std::abs(check.simulated.mean));
  }
  if (!validation.simulation.diagnosis.precision_reached)
    return not_yet_precise(validation.simulation);
  return {
      Verdict::kAgree,
      fmt::format("by simulation alone, an error of more than {:.2g}% in any claim is ruled out",
                  100 * open)};
}

Conclusion conclude(Validation& validation) {
  const Simulation& simulation = validation.simulation;
  const std::optional<std::string> doubt = reason_to_distrust(simulation.diagnosis);
  const bool cut_cycle =
      may_cut_cycle(simulation) &&
      std::ranges::any_of(validation.claims, [](const ClaimCheck& check) {
        return !check.exact && check.finding == Finding::kDisagree &&
               is_edge_effect({"", check.claim.metric, check.claim.value, check.simulated});
      });
  if (std::string wrong = wrong_claims(validation, !doubt && !cut_cycle); !wrong.empty())
    return {Verdict::kDisagree, std::move(wrong)};
  if (doubt) return {Verdict::kInconclusive, *doubt};
  if (cut_cycle)
    return {Verdict::kInconclusive,
            "the horizon may cut a fixed cycle short; give run.stagger, or no horizon"};
  if (validation.claims.empty()) return conclude_on_solver(validation);
  if (validation.analysis.solver.empty()) return conclude_on_claims(validation);

  auto [verdict, reason] = conclude_on_solver(validation);
  if (validation.analysis.exact)
    return {verdict, "the claims are right to the digits given, and " + reason};
  const auto [claims_verdict, claims_reason] = conclude_on_claims(validation);
  return {claims_verdict == Verdict::kAgree ? verdict : claims_verdict,
          claims_reason + "; " + reason};
}

Validation judged(Validation validation, std::span<const Claim> claims) {
  detail::compare_metrics(validation, claims);
  std::tie(validation.verdict, validation.reason) = conclude(validation);
  return validation;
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
  return judged({.analysis = std::move(analysis), .simulation = std::move(simulation)}, {});
}

Validation detail::validate_at(double false_alarm_rate, const Scenario& scenario,
                               const AnalyzeOptions& options, const engine::Control& control) {
  Validation validation{.analysis = {.exact = false}, .false_alarm_rate = false_alarm_rate};
  try {
    validation.analysis = analyze(scenario, options);  // first, as it is quick to refuse
  } catch (const NoAnswer& reason) {
    if (scenario.claims.empty() || !options.solver.empty()) throw;
    validation.analysis.notes.push_back(
        fmt::format("Only simulation checks the claims: {}.", first_clause(reason.what())));
  }
  validation.simulation = simulate_thoroughly(scenario, control);
  return judged(std::move(validation), scenario.claims);
}

Validation validate(const Scenario& scenario, const AnalyzeOptions& options,
                    const engine::Control& control) {
  return detail::validate_at(kFalseAlarmRate, scenario, options, control);
}

}  // namespace stockproof
