#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "stockproof/detail/names.hpp"
#include "text_output.hpp"

namespace stockproof::detail {
namespace {

std::string with_bounds(const IntervalEstimate& figure) {
  const double reach = std::max(figure.value - figure.low, figure.high - figure.value);
  const auto shown = [&](double value) {
    if (!std::isfinite(value)) return std::string("?");
    return std::isfinite(reach) && reach > 0 ? format_mean({value, reach})
                                             : fmt::format("{:.5g}", value);
  };
  if (reach == 0) return shown(figure.value);
  return fmt::format("{} ({} to {})", shown(figure.value), shown(figure.low), shown(figure.high));
}

void add_variants(const Stress& stress, Sheet& sheet) {
  const bool several = stress.policies.size() > 1;
  Table costs({"variant", "policy", "cost", "fill_rate", several ? "regret" : "",
               several ? "fill_rate gap" : ""},
              {0, 1});
  Table risks(
      {"variant", "policy", "median cost", "95% quantile", "CVaR 95%", "chance of a stock-out"},
      {0, 1});
  Sheet::Lines lines;
  for (const Variant& variant : stress.variants) {
    for (std::size_t i = 0; i < variant.trials.size(); ++i) {
      const Trial& trial = variant.trials[i];
      const std::string first = i == 0 ? variant.name : "";
      const std::string& policy = stress.policies[i];
      if (!trial.problem.empty()) {
        for (Table* table : {&costs, &risks}) table->add({first, policy, "cannot run"});
        lines.push_back(fmt::format("{} cannot run in {}: {}.", policy, variant.name,
                                    first_clause(trial.problem)));
        continue;
      }
      const bool best = variant.best == i;
      costs.add({first, policy, format_estimate(trial.metrics.at(Metric::kCost)),
                 format_estimate(trial.metrics.at(Metric::kFillRate)),
                 best ? (several ? "best" : "") : format_estimate(trial.regret),
                 best ? "" : format_estimate(trial.fill_rate_gap)});
      const Risk& risk = trial.risk;
      risks.add({first, policy, with_bounds(risk.median), with_bounds(risk.quantile_95),
                 with_bounds(risk.cvar_95), with_bounds(risk.stock_out)});
    }
    for (const std::string& note : variant.notes)
      lines.push_back(fmt::format("{}: {}", variant.name, note));
  }
  sheet.add(costs, stress.is_finite ? "Per unit of time, over the horizon" : "In the long run");
  sheet.add(lines);
  sheet.add(risks, fmt::format("Over {} time units", format_number(stress.risk_horizon)));
}

Table worst_cases(const Stress& stress) {
  const bool several = stress.policies.size() > 1;
  Table table({"policy", "highest cost", "in", "lowest fill_rate", "in",
               several ? "largest regret" : "", several ? "in" : ""},
              {0, 2, 4, 6});
  for (std::size_t i = 0; i < stress.policies.size(); ++i) {
    const WorstCase& worst = stress.worst_cases[i];
    const auto trial = [&](std::optional<std::size_t> variant) -> const Trial& {
      return stress.variants[variant.value()].trials[i];
    };
    const auto where = [&](std::optional<std::size_t> variant) {
      return stress.variants[variant.value()].name;
    };
    if (!worst.fails_in.empty()) {
      table.add({stress.policies[i], "cannot run", where(worst.fails_in.front())});
      continue;
    }
    table.add({stress.policies[i], format_estimate(trial(worst.cost).metrics.at(Metric::kCost)),
               where(worst.cost),
               format_estimate(trial(worst.fill_rate).metrics.at(Metric::kFillRate)),
               where(worst.fill_rate), several ? format_estimate(trial(worst.regret).regret) : "",
               several ? where(worst.regret) : ""});
  }
  return table;
}

Table shock_table(const Stress& stress) {
  Table table({"shock", "policy", "time to recover", "extra cost", "extra units short"}, {0, 1});
  for (const ShockTest& shock : stress.shocks) {
    for (std::size_t i = 0; i < shock.responses.size(); ++i) {
      const ShockResponse& response = shock.responses[i];
      Table::Row row{i == 0 ? shock.name : "", stress.policies[i], "cannot run"};
      if (response.problem.empty()) {
        row.back() = std::isfinite(response.recovery_time.value)
                         ? with_bounds(response.recovery_time)
                         : "not seen";
        row.insert(row.end(), {format_estimate(response.extra_cost),
                               format_estimate(response.extra_shortage)});
      }
      table.add(row);
    }
  }
  return table;
}

Table breaking_table(const Stress& stress) {
  Table table({"question", "policy", "breaks at", "by"}, {0, 1, 3});
  for (const BreakingTest& test : stress.breaking_points) {
    for (std::size_t i = 0; i < test.points.size(); ++i) {
      const BreakingPoint& point = test.points[i];
      const char* prefix =
          point.status == Breaking::kAlreadyBroken ? "broken already at " : "not up to ";
      table.add({i == 0 ? test.name : "", stress.policies[i],
                 (point.status == Breaking::kFound ? "" : prefix) + with_bounds(point.at),
                 point.exact ? "solver" : "simulation"});
    }
  }
  return table;
}

std::string stress_headline(const Stress& stress) {
  const auto regret = [&](std::size_t policy) {
    const WorstCase& worst = stress.worst_cases[policy];
    return worst.fails_in.empty() ? stress.variants[worst.regret.value()].trials[policy].regret
                                  : Estimate{HUGE_VAL};
  };
  std::size_t safest = 0;
  for (std::size_t i = 1; i < stress.policies.size(); ++i)
    safest = regret(i).mean < regret(safest).mean ? i : safest;
  const WorstCase& worst = stress.worst_cases[safest];
  if (!worst.fails_in.empty()) return "No policy can run in every variant.";
  const Variant& dearest = stress.variants[worst.cost.value()];
  const std::string cost =
      fmt::format("highest cost is {}, in {}.",
                  format_estimate(dearest.trials[safest].metrics.at(Metric::kCost)), dearest.name);
  if (stress.policies.size() == 1) return "The policy's " + cost;
  return fmt::format("{} has the least worst-case regret, {}. Its {}", stress.policies[safest],
                     format_estimate(regret(safest)), cost);
}

}  // namespace

Sheet as_sheet(const Scenario& /*scenario*/, const Stress& stress) {
  Sheet sheet{.headline = stress_headline(stress)};
  Table names({"name", "meaning"}, {0, 1});
  for (const Variant& variant : stress.variants) names.add({variant.name, variant.description});
  for (const ShockTest& shock : stress.shocks) names.add({shock.name, shock.description});
  for (const BreakingTest& test : stress.breaking_points) names.add({test.name, test.description});
  sheet.add(names);
  add_variants(stress, sheet);
  sheet.add(worst_cases(stress), "Worst cases");
  sheet.add(shock_table(stress), "Shocks");
  sheet.add(breaking_table(stress), "Breaking points");
  sheet.add(stress.notes);
  sheet.add(Sheet::Lines{
      fmt::format(
          "Intervals are 95%, seed {}. Regrets and gaps are paired, on common random numbers.",
          stress.seed),
      sheet.headline});
  return sheet;
}

}  // namespace stockproof::detail
