// The schema is schema_base.json, with its policies, metrics and history keys taken from the tables
// that the readers use.

#include <nlohmann/json.hpp>
#include <utility>

#include "stockproof/detail/calendar_dates.hpp"
#include "stockproof/detail/document.hpp"
#include "stockproof/detail/history_list.hpp"
#include "stockproof/detail/metric_table.hpp"
#include "stockproof/detail/names.hpp"
#include "stockproof/detail/policy_table.hpp"
#include "stockproof/frontend/bundled.hpp"

namespace stockproof::detail {
namespace {

Json reference_to(const std::string& definition) {
  return {{"$ref", "#/$defs/" + definition}};
}

// The value, or a schedule of such entries.
Json or_schedule(Json value, Json entry) {
  Json schedule = reference_to("schedule");
  schedule["properties"]["by_period"]["items"] = std::move(entry);
  Json schema{{"if", {{"type", "object"}, {"required", Json::array({"by_period"})}}},
              {"then", std::move(schedule)}};
  if (value.contains("description")) schema["description"] = value["description"];
  schema["else"] = std::move(value);
  return schema;
}

void allow_schedules(Json& definitions) {
  definitions["schedule"]["properties"]["time_unit"] = {{"enum", calendar_units()}};
  definitions["period_quantity"] =
      or_schedule(reference_to("distribution"), reference_to("distribution"));
  definitions["rate"] = or_schedule(reference_to("positive"), reference_to("non_negative"));
  for (const auto& cost : definitions["costs"]["properties"].items()) {
    if (cost.key() != "salvage")
      cost.value() = or_schedule(cost.value(), reference_to("non_negative"));
  }
}

Json schema_of(const PolicyParameter& parameter) {
  Json value = reference_to(parameter.positive     ? "positive"
                            : parameter.is_level() ? "quantity"
                                                   : "non_negative");
  if (std::holds_alternative<PolicyParameter::ByState>(parameter.member))
    value = {{"type", "array"}, {"items", std::move(value)}};
  if (parameter.name == "review_period") return value;
  return or_schedule(value, parameter.positive ? reference_to("non_negative") : value);
}

Json schema_of_policies() {
  Json names = Json::array();
  Json cases = Json::array();
  for (const PolicyForm& form : policy_forms()) {
    Json keys{{"type", true}};
    for (const PolicyParameter& parameter : parameters_and_settings(form.type))
      keys[std::string(parameter.name)] = schema_of(parameter);
    if (form.attachment)
      keys[std::string(form.attachment->key)] = parse_json(form.attachment->schema);
    Json branch;
    branch["if"]["properties"]["type"]["const"] = form.name;
    branch["if"]["required"] = Json::array({"type"});
    branch["then"] = {{"properties", std::move(keys)}, {"additionalProperties", false}};
    names.push_back(form.name);
    cases.push_back(std::move(branch));
  }
  Json schema{{"type", "object"}, {"required", Json::array({"type"})}};
  schema["properties"]["type"]["enum"] = std::move(names);
  schema["allOf"] = std::move(cases);
  return schema;
}

Json schema_of_trace() {
  Json keys{{"type", true}, {"file", {{"type", "string"}}}};
  for (const HistoryKey& key : history_keys()) {
    Json& schema = keys[std::string(key.name)];
    if (key.values.starts_with("NAME")) {
      schema["type"] = Json::array({"string", "integer"});
    } else {
      schema["enum"] = split_at(key.values, "|");
    }
    schema["description"] = std::string(key.summary) + '.';
  }
  return {{"properties", std::move(keys)},
          {"required", Json::array({"file"})},
          {"additionalProperties", false}};
}

}  // namespace

std::string scenario_schema() {
  const std::vector<std::pair<std::string_view, std::string_view>> files{
#include "schema.inc"
  };
  Json schema = parse_json(files.front().second);
  Json& definitions = schema["$defs"];
  definitions["policy"] = schema_of_policies();
  definitions["metric"] = {{"enum", metric_names()}};
  definitions["trace"] = schema_of_trace();
  allow_schedules(definitions);
  return json_text(schema, 2) + '\n';
}

}  // namespace stockproof::detail
