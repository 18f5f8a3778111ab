#include "json_output.hpp"
#include "json_parts.hpp"

namespace stockproof::detail {
namespace {

Json bounded_json(const IntervalEstimate& figure) {
  return {{"value", figure.value}, {"low", figure.low}, {"high", figure.high}};
}

Json trial_json(const Trial& trial) {
  if (!trial.problem.empty()) return {{"problem", trial.problem}};
  const Risk& risk = trial.risk;
  return {{"metrics", json_of(trial.metrics)},
          {"regret", json_of(trial.regret)},
          {"fill_rate_gap", json_of(trial.fill_rate_gap)},
          {"risk",
           {{"paths", risk.paths},
            {"mean", bounded_json(risk.mean)},
            {"median", bounded_json(risk.median)},
            {"quantile_95", bounded_json(risk.quantile_95)},
            {"quantile_99", bounded_json(risk.quantile_99)},
            {"cvar_95", bounded_json(risk.cvar_95)},
            {"stock_out", bounded_json(risk.stock_out)}}}};
}

Json path_json(const std::vector<PathPoint>& points) {
  Json json;
  for (const PathPoint& point : points) {
    json["mean"].push_back(point.mean.mean);
    json["half_width"].push_back(point.mean.half_width);
    json["low"].push_back(point.low);
    json["high"].push_back(point.high);
    json["normal"].push_back(point.normal);
  }
  return json;
}

Json response_json(const ShockResponse& response) {
  if (!response.problem.empty()) return {{"problem", response.problem}};
  return {{"recovery_time", bounded_json(response.recovery_time)},
          {"extra_cost", json_of(response.extra_cost)},
          {"extra_shortage", json_of(response.extra_shortage)},
          {"paths", response.paths},
          {"times", response.times},
          {"on_hand", path_json(response.on_hand)},
          {"backorders", path_json(response.backorders)}};
}

Json breaking_json(const BreakingPoint& point) {
  constexpr std::array kStatuses{"found", "already_broken", "not_reached"};
  Json json{{"status", kStatuses.at(static_cast<std::size_t>(point.status))},
            {"exact", point.exact}};
  json.update(bounded_json(point.at));
  return json;
}

Json worst_json(const Stress& stress, std::size_t policy) {
  const WorstCase& worst = stress.worst_cases[policy];
  Json json{{"fails_in", Json::array()}};
  for (const std::size_t variant : worst.fails_in)
    json["fails_in"].push_back(stress.variants[variant].name);
  const auto add = [&](const char* key, std::optional<std::size_t> variant, const auto& figure) {
    if (!variant) return;
    json[key] = json_of(figure(stress.variants[*variant].trials[policy]));
    json[key]["variant"] = stress.variants[*variant].name;
  };
  add("cost", worst.cost, [](const Trial& trial) { return trial.metrics.at(Metric::kCost); });
  add("regret", worst.regret, [](const Trial& trial) { return trial.regret; });
  add("fill_rate", worst.fill_rate,
      [](const Trial& trial) { return trial.metrics.at(Metric::kFillRate); });
  return json;
}

Json cell_json(const Cell& cell) {
  if (const auto* text = std::get_if<std::string>(&cell)) return *text;
  return cell == Cell() ? Json() : parse_json(text_of(cell));
}

Json pattern_json(const FailurePattern& pattern) {
  Json json{{"least_failing", or_null(pattern.least_failing)},
            {"most_failing", or_null(pattern.most_failing)},
            {"values", Json::array()}};
  for (const auto& [value, count] : pattern.by_value)
    json["values"].push_back(
        {{"value", cell_json(value)}, {"cases", count.cases}, {"failures", count.failures}});
  return json;
}

}  // namespace

std::string as_json(const Scenario& scenario, const Stress& stress) {
  const auto by_policy =
      [&](const auto& items,
          Json (*item_json)(const typename std::decay_t<decltype(items)>::value_type&)) {
        Json json;
        for (std::size_t i = 0; i < items.size(); ++i)
          json[stress.policies[i]] = item_json(items[i]);
        return json;
      };
  Json json{{"policies", stress.policies},   {"variants", Json::object()},
            {"worst_cases", Json::object()}, {"risk_horizon", stress.risk_horizon},
            {"shocks", Json::object()},      {"breaking_points", Json::object()},
            {"seed", stress.seed},           {"events", stress.events},
            {"notes", stress.notes}};
  for (const Variant& variant : stress.variants) {
    json["variants"][variant.name] = {
        {"description", variant.description},
        {"best", variant.best ? Json(stress.policies[*variant.best]) : Json()},
        {"policies", by_policy(variant.trials, trial_json)},
        {"run", variant.best ? json_of(variant.run) : Json()},
        {"notes", variant.notes}};
  }
  for (std::size_t i = 0; i < stress.policies.size(); ++i)
    json["worst_cases"][stress.policies[i]] = worst_json(stress, i);
  for (const ShockTest& shock : stress.shocks)
    json["shocks"][shock.name] = {{"description", shock.description},
                                  {"duration", shock.duration},
                                  {"policies", by_policy(shock.responses, response_json)}};
  for (const BreakingTest& test : stress.breaking_points)
    json["breaking_points"][test.name] = {{"description", test.description},
                                          {"policies", by_policy(test.points, breaking_json)}};
  return finish(scenario, std::move(json));
}

std::string as_json(const Scenario& scenario, const SweepSummary& summary) {
  const auto row_json = [&](const Row& row) {
    return parse_json(json_record(summary.columns, row));
  };
  Json json{{"notes", summary.notes},
            {"case_notes", Json::array()},
            {"task", name(summary.task)},
            {"experiment", summary.experiment},
            {"cases", summary.cases},
            {"finished", summary.finished},
            {"resumed", summary.resumed},
            {"statuses", summary.statuses},
            {"columns", summary.columns},
            {"labels", summary.labels},
            {"ranges", Json::object()},
            {"first_problem", summary.first_problem ? row_json(*summary.first_problem) : Json()}};
  for (const auto& [note, count] : summary.case_notes)
    json["case_notes"].push_back({{"note", note}, {"cases", count}});
  for (const auto& [column, range] : summary.ranges)
    json["ranges"][column] = {{"count", range.count},
                              {"mean", range.sum / static_cast<double>(range.count)},
                              {"least", range.least},
                              {"most", range.most}};
  if (summary.task == Task::kValidate) {
    json.update({{"verdicts", summary.verdicts},
                 {"false_alarm_rate", kFalseAlarmRate},
                 {"worst_failures", Json::array()},
                 {"failures_by_input", Json::object()}});
    for (const Row& row : summary.worst_failures) json["worst_failures"].push_back(row_json(row));
    for (std::size_t i = 0; i < summary.patterns.size(); ++i)
      json["failures_by_input"][summary.columns[i + 1]] = pattern_json(summary.patterns[i]);
  }
  return finish(scenario, std::move(json));
}

}  // namespace stockproof::detail
