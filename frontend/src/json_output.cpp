#include "json_output.hpp"

#include <cmath>
#include <utility>

#include "json_parts.hpp"
#include "stockproof/detail/calendar_dates.hpp"
#include "stockproof/detail/demand_source.hpp"
#include "stockproof/detail/policy_json.hpp"
#include "stockproof/detail/resolution.hpp"
#include "text_output.hpp"

namespace stockproof::detail {
namespace {

using detail::json_of;

// The key comes only where something varies or ends.
template <class Value>
Json with_periods(Json json, const std::vector<PeriodMetrics<Value>>& periods,
                  const Scenario& scenario) {
  const PeriodLabels labels(scenario);
  for (const PeriodMetrics<Value>& period : periods) {
    Json row{{"time", period.time}, {"length", period.length}};
    if (scenario.start) row["label"] = labels.at(period.time);
    row["demand"] = json_of(period.demand);
    row["ordered"] = json_of(period.ordered);
    row["metrics"] = json_of(period.metrics);
    json["by_period"].push_back(std::move(row));
  }
  return json;
}

template <class Value>
Json json_of(const std::vector<NodeMetrics<Value>>& nodes, const Scenario& scenario) {
  Json::object_t json;
  // Appends without the search for an equal key, which is quadratic in a large network.
  for (const auto& node : nodes) {
    Json own{{"metrics", json_of(node.metrics)}};
    json.emplace_back(node.id, node.by_period.empty()
                                   ? std::move(own)
                                   : with_periods(std::move(own), node.by_period, scenario));
  }
  return json;
}

std::string_view status_name(engine::StopReason ending) {
  switch (ending) {
    case engine::StopReason::kComplete: return "complete";
    case engine::StopReason::kWorkLimit: return "work_limit";
    case engine::StopReason::kInterrupted: return "interrupted";
  }
  return {};
}

Json json_of(const Simulation& simulation, const Scenario& scenario) {
  const engine::Diagnosis& diagnosis = simulation.diagnosis;
  Json run = json_of(simulation.run);
  run["shortcuts"] = !simulation.kernel.empty();
  return with_periods({{"status", status_name(diagnosis.ending)},
                       {"partial", diagnosis.ending == engine::StopReason::kInterrupted},
                       {"precision_reached", diagnosis.precision_reached},
                       {"settled", diagnosis.settled},
                       {"drifting", diagnosis.drifting},
                       {"metrics", json_of(simulation.metrics)},
                       {"nodes", json_of(simulation.nodes, scenario)},
                       {"events", simulation.events},
                       {"simulator", simulation.kernel.empty() ? "general" : simulation.kernel},
                       {"run", std::move(run)},
                       {"notes", simulation.notes}},
                      simulation.by_period, scenario);
}

Json json_of(const Analysis& analysis, const Scenario& scenario) {
  const double resolution = resolution_of(scenario);
  Json json{{"solver", analysis.solver},
            {"exact", analysis.exact},
            {"metrics", json_of(analysis.metrics)},
            {"nodes", json_of(analysis.nodes, scenario)},
            {"details", Json::object()}};
  for (const Detail& item : analysis.details) {
    std::visit([&](const auto& value) { json["details"][item.name] = value; }, item.value);
  }
  if (analysis.distribution) {
    json["distribution"] = {{"lowest", amount_json(analysis.distribution->lowest, resolution)},
                            {"step", amount_json(1, resolution)},
                            {"probabilities", analysis.distribution->probabilities},
                            {"omitted", analysis.distribution->omitted}};
  }
  json["notes"] = analysis.notes;
  return with_periods(std::move(json), analysis.by_period, scenario);
}

Json json_of(const Comparison& row) {
  Json json{{"node", row.node.empty() ? Json() : Json(row.node)},
            {"metric", name(row.metric)},
            {"analytic", row.analytic},
            {"simulated", json_of(row.simulated)},
            {"difference", row.simulated.mean - row.analytic},
            {"tolerance", row.tolerance},
            {"ruled_out", or_null(row.ruled_out)},
            {"finding", name(row.finding)}};
  if (row.period) json["period"] = *row.period;
  return json;
}

Json json_of(const ClaimCheck& check) {
  return {{"node", check.claim.node.empty() ? Json() : Json(check.claim.node)},
          {"metric", name(check.claim.metric)},
          {"claimed", check.claim.value},
          {"exact", or_null(check.exact)},
          {"simulated", json_of(check.simulated)},
          {"error", check.error},
          {"relative_error", check.relative_error()},
          {"tolerance", check.tolerance},
          {"against_simulation", name(check.against_simulation)},
          {"finding", name(check.finding)}};
}

// `found` has the keys that come between the policy and its `figures`.
Json with_policies(const Scenario& scenario, const std::vector<Policy>& policies, const Json& found,
                   const Json& figures) {
  Json json = Json::object();
  if (policies.size() == 1) json["policy"] = policy_json(policies.front(), scenario);
  json.update(found);
  json.update(figures);
  for (std::size_t i = 0; i < policies.size(); ++i)
    json["nodes"][scenario.nodes[i].id]["policy"] = policy_json(policies[i], scenario);
  return json;
}

Json json_of_table(const std::vector<Alternative>& table, const Scenario& scenario) {
  Json rows = Json::array();
  for (const Alternative& row : table) {
    rows.push_back({{"label", row.label},
                    {"policy", policy_json(row.policy, scenario)},
                    {"cost", row.cost},
                    {"gap", row.gap}});
    if (row.half_width) rows.back()["half_width"] = *row.half_width;
  }
  return rows;
}

}  // namespace

std::string as_json(const Scenario& scenario, const Simulation& simulation) {
  Json json = json_of(simulation, scenario);
  Json first = Json::object();
  for (const Node& node : scenario.nodes) {
    if (!replays(node) || !node.demand.source->reading) continue;
    json["nodes"][node.id]["reading"] = json_of(*node.demand.source->reading);
    if (first.empty()) first["reading"] = json["nodes"][node.id]["reading"];
  }
  first.update(json);
  return finish(scenario, std::move(first));
}

std::string as_json(const Scenario& scenario, const Analysis& analysis) {
  return finish(scenario, json_of(analysis, scenario));
}

std::string as_json(const Scenario& scenario, const Validation& validation) {
  Json rows = Json::array();
  for (const Comparison& row : validation.comparisons) rows.push_back(json_of(row));
  Json claims = Json::array();
  for (const ClaimCheck& check : validation.claims) claims.push_back(json_of(check));
  return finish(scenario, {{"verdict", name(validation.verdict)},
                           {"reason", validation.reason},
                           {"ruled_out", or_null(validation.ruled_out)},
                           {"false_alarm_rate", validation.false_alarm_rate},
                           {"comparisons", std::move(rows)},
                           {"claims", std::move(claims)},
                           {"analysis", validation.analysis.solver.empty()
                                            ? Json()
                                            : json_of(validation.analysis, scenario)},
                           {"simulation", json_of(validation.simulation, scenario)},
                           {"notes", notes_of(validation)}});
}

std::string as_json(const Scenario& scenario, const Optimum& optimum) {
  Json found{{"optimality", name(optimum.optimality)}};
  if (optimum.current_cost) {
    found["current_cost"] = *optimum.current_cost;
    found["saving"] = *optimum.current_cost - optimum.analysis.metrics.at(Metric::kCost);
  }
  Json json = with_policies(scenario, optimum.policies, found, json_of(optimum.analysis, scenario));
  json["table"] = json_of_table(optimum.table, scenario);
  return finish(scenario, std::move(json));
}

std::string as_json(const Scenario& scenario, const SimulatedOptimum& optimum) {
  Json found{{"optimality", name(Optimality::kStatistical)}};
  if (optimum.current_cost) found["current_cost"] = json_of(*optimum.current_cost);
  if (optimum.saving) found["saving"] = json_of(*optimum.saving);
  found["search"] = {{"selected", optimum.selected},
                     {"policies_tried", optimum.policies_tried},
                     {"events", optimum.events},
                     {"gap_bound", optimum.gap_bound ? Json(*optimum.gap_bound) : Json()},
                     {"approximate", optimum.approximate}};
  Json json =
      with_policies(scenario, optimum.policies, found, json_of(optimum.simulation, scenario));
  if (!optimum.table.empty()) json["table"] = json_of_table(optimum.table, scenario);
  return finish(scenario, std::move(json));
}

std::string as_json(const Scenario& scenario, const NextOrder& order) {
  const auto amount = [&](Quantity steps) { return amount_json(steps, resolution_of(scenario)); };
  Json rows = Json::array();
  for (const OrderOutcome& row : order.outcomes) {
    rows.push_back({{"quantity", amount(row.quantity)},
                    {"expected_cost", row.cost},
                    {"holding", row.holding},
                    {"shortage", row.shortage},
                    {"backorders", row.backorders},
                    {"waste", row.waste}});
  }
  return finish(scenario, {{"quantity", amount(order.best.quantity)},
                           {"expected_cost", order.best.cost},
                           {"policy_quantity",
                            order.policy_quantity ? amount(*order.policy_quantity) : Json()},
                           {"quantities", std::move(rows)},
                           {"notes", order.notes}});
}

std::string as_json(const Scenario& scenario, const FormulaResult& result) {
  Json json{{"formula", result.name}, {"exact", result.exact}};
  for (const auto& [key, value] : result.values) json[key] = value;
  return finish(scenario, std::move(json));
}

std::string as_json(const Scenario& scenario, const std::vector<FormulaDescription>& formulas) {
  Json list = Json::array();
  for (const FormulaDescription& entry : formulas) {
    list.push_back({{"name", entry.name},
                    {"summary", entry.summary},
                    {"required", entry.required},
                    {"optional", entry.optional}});
  }
  return finish(scenario, {{"formulas", std::move(list)}});
}

}  // namespace stockproof::detail
