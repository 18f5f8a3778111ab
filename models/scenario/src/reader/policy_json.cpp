#include "stockproof/detail/policy_json.hpp"

#include <cmath>
#include <nlohmann/json.hpp>
#include <utility>

#include "stockproof/detail/calendar_dates.hpp"
#include "stockproof/detail/order_table.hpp"
#include "stockproof/detail/overloaded.hpp"
#include "stockproof/detail/policy_schedule.hpp"
#include "stockproof/detail/resolution.hpp"

namespace stockproof::detail {
namespace {

Json amounts_json(const std::vector<Quantity>& levels, double resolution) {
  Json json = Json::array();
  for (const Quantity level : levels) json.push_back(amount_json(level, resolution));
  return json;
}

Json table_json(const OrderTable& table, double resolution) {
  Json json{
      {"format", table.is_by_position() ? OrderTable::kFormatByPosition : OrderTable::kFormat},
      {"shelf_life", table.shelf_life()},
      {"lead_time", table.lead_time()}};
  if (resolution != 1) json["resolution"] = resolution;
  Json& rows = json["rows"] = Json::array();
  for (const auto& [state, orders] : table.rows())
    rows.push_back(
        {{"state", amounts_json(state, resolution)}, {"orders", amounts_json(orders, resolution)}});
  return json;
}

Json key_json(const Policy& policy, std::string_view key, const Scenario& scenario,
              const auto& value_of) {
  if (!varies(policy, key)) return value_of(policy);
  Json entries = Json::array();
  for (const Policy& entry : policy.schedule.by_period) entries.push_back(value_of(entry));
  return schedule_json(std::move(entries), policy.schedule.length, scenario.start);
}

Json parameter_json(const Policy& policy, const PolicyParameter& parameter,
                    const Scenario& scenario) {
  const double resolution = resolution_of(scenario);
  const Overloaded value_json{
      [&](double real) { return Json(parameter.shown(real, resolution)); },
      [&](Quantity steps) { return amount_json(steps, resolution); },
      [&](const std::vector<Quantity>& levels) { return amounts_json(levels, resolution); }};
  return key_json(policy, parameter.name, scenario, [&](const Policy& entry) {
    return std::visit([&](auto member) { return value_json((entry.*member).value()); },
                      parameter.member);
  });
}

}  // namespace

Json number_json(double number) {
  return number == std::floor(number) ? Json(std::llround(number)) : Json(number);
}

Json amount_json(Quantity steps, double resolution) {
  return resolution == 1 ? Json(steps) : number_json(in_units(steps, resolution));
}

Json schedule_json(Json entries, double length, const std::optional<StartDate>& start) {
  Json json{{"by_period", std::move(entries)}};
  if (length != 1) json["length"] = number_json(length);
  if (start) json["date"] = written_date(start->day);
  if (start && start->time_unit != "day") json["time_unit"] = start->time_unit;
  return json;
}

Json policy_json(const Policy& policy, const Scenario& scenario) {
  Json json{{"type", name(policy.type)}};
  for (const PolicyParameter& parameter : parameters_and_settings(policy.type)) {
    if (is_set(policy, parameter))
      json[std::string(parameter.name)] = parameter_json(policy, parameter, scenario);
  }
  if (!policy.table) return json;
  json["table"] = key_json(policy, "table", scenario, [&](const Policy& entry) {
    return table_json(*entry.table, resolution_of(scenario));
  });
  return json;
}

std::string parameter_text(const Policy& policy, const PolicyParameter& parameter,
                           const Scenario& scenario) {
  return json_text(parameter_json(policy, parameter, scenario));
}

}  // namespace stockproof::detail
