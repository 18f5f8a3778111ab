// Schedules, and the dates that decide which entry holds at time 0.

#include "schedule_reader.hpp"

#include <fmt/format.h>

#include <cmath>

#include "readers.hpp"
#include "stockproof/detail/calendar_dates.hpp"
#include "stockproof/detail/demand_source.hpp"
#include "stockproof/detail/names.hpp"
#include "stockproof/detail/timetable.hpp"

namespace stockproof::detail {
namespace {

double read_day(const Field& field) {
  const std::optional<double> day = day_of(field.text());
  if (!day) field.expected("a date such as 2025-03-31");
  return *day;
}

std::string read_time_unit(const Field& schedule) {
  const std::optional<Field> unit = schedule.find("time_unit");
  return std::string(unit ? calendar_units()[unit->choice("unit", calendar_units())] : "day");
}

void add_schedules(const Field& value, std::vector<Field>& schedules) {
  if (is_schedule(value)) return schedules.push_back(value);
  if (!value.is_object()) return;
  for (const auto& [key, member] : value.members()) {
    if (!find_name(key, Names{"by_state", "seasons"}) || !member.is_list()) {
      add_schedules(member, schedules);
      continue;
    }
    for (const Field& entry : member.list(0, limits::kListLength)) add_schedules(entry, schedules);
  }
}

struct DatedParts {
  std::vector<Field> schedules;
  std::vector<Field> traces;
};

DatedParts dated_parts(const Field& root) {
  DatedParts parts;
  const std::optional<Field> nodes = root.find("nodes");
  for (const Field& node : nodes ? nodes->list(1, limits::kListLength) : std::vector{root}) {
    for (const char* key : {"demand", "policy", "costs"}) {
      if (const auto part = node.find(key)) add_schedules(*part, parts.schedules);
    }
    if (const auto demand = node.find("demand");
        demand && demand->is_object() && demand->find("file"))
      parts.traces.push_back(*demand);
  }
  return parts;
}

// The date of the first, if it has one.
std::optional<StartDate> start_of_traces(const std::vector<Field>& traces,
                                         const Resources& resources,
                                         std::vector<std::string>& notes) {
  std::optional<StartDate> start = read_trace(traces.front(), resources).source->start_date;
  for (std::size_t i = 1; start && i < traces.size(); ++i) {
    const std::optional<StartDate> other = read_trace(traces[i], resources).source->start_date;
    if (other && other->day == start->day) continue;
    notes.emplace_back(
        "The histories start on different dates, and the schedules follow that of the first.");
    break;
  }
  return start;
}

}  // namespace

bool is_schedule(const Field& field) {
  return field.is_object() && field.find("by_period");
}

void settle_dates(const Field& root, Resources& resources, std::vector<std::string>& notes) {
  const auto [schedules, traces] = dated_parts(root);
  Resources::Dates& dates = resources.dates = {.has_schedules = !schedules.empty()};
  for (const Field& schedule : schedules) {
    const std::optional<Field> date = schedule.find("date");
    if (!date || dates.first_entry) continue;
    dates.first_entry = read_day(*date);
    dates.start = {*dates.first_entry, read_time_unit(schedule)};
  }
  const std::optional<Field> today = root.find("today");
  if (today) dates.start = {read_day(*today), dates.start ? dates.start->time_unit : "day"};
  if (traces.empty() || (schedules.empty() && !root.find("planning_horizon"))) return;
  const std::optional<StartDate> recorded = start_of_traces(traces, resources, notes);
  if (recorded && today) notes.emplace_back("The history's own dates take the place of today.");
  if (recorded) dates.start = recorded;
  if (schedules.empty() || (dates.first_entry && (recorded || today))) return;
  notes.push_back(fmt::format(
      "The {} no date, so the first entry of each schedule holds at the start of the history{}.",
      dates.first_entry ? "history has" : "schedules have",
      recorded ? fmt::format(", on {} {}", weekday_name(weekday_of(recorded->day)),
                             written_date(recorded->day))
               : ""));
}

Schedule<std::size_t> read_turns(const Field& field, std::size_t entries,
                                 const Resources& resources) {
  field.allow_keys({"by_period", "length", "date", "time_unit"});
  const std::optional<Field> given_length = field.find("length");
  const double length = given_length ? given_length->positive() : 1;
  if (resources.in_periods && length != std::floor(length))
    given_length->expected("a whole number of periods under per_period demand");
  const std::optional<Field> date = field.find("date");
  const std::optional<StartDate>& start = resources.dates.start;
  if (const auto unit = field.find("time_unit"); unit && !date)
    unit->refuse("has no meaning without a date");
  if (date && start && read_time_unit(field) != start->time_unit) {
    field.refuse(
        fmt::format("counts time in {}s, but the scenario's history or its first dated "
                    "schedule counts {}s",
                    read_time_unit(field), start->time_unit));
  }
  const std::optional<double> day = date ? read_day(*date) : resources.dates.first_entry;
  const double cycle = length * static_cast<double>(entries);
  const double offset = day && start ? time_into_cycle(*day, cycle, *start) : 0;
  // An entry that is under way at time 0 splits them all.
  const double step = offset > 0 ? common_step(length, offset) : length;
  if (cycle / step > static_cast<double>(limits::kPeriods) + 0.5) {
    field.refuse(
        fmt::format("needs more than {} periods once it is aligned with {}; give a whole "
                    "length",
                    limits::kPeriods, written_date(start.value().day)));
  }
  Schedule<std::size_t> turns{std::vector<std::size_t>(std::llround(cycle / step)), step};
  double middle = offset + step / 2;
  for (std::size_t& entry : turns.by_period) {
    entry = static_cast<std::size_t>(middle / length) % entries;
    middle += step;
  }
  return turns;
}

}  // namespace stockproof::detail
