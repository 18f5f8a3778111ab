#include "stockproof/detail/calendar_dates.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <ctime>

#include "history/dates.hpp"
#include "stockproof/detail/timetable.hpp"

namespace stockproof::detail {
namespace {

struct CalendarUnit {
  std::string_view name;
  double days;
  int months;  // for those that have no fixed number of days
};

constexpr std::array<CalendarUnit, 6> kCalendarUnits{{{"hour", 1 / 24.0, 0},
                                                      {"day", 1, 0},
                                                      {"week", 7, 0},
                                                      {"month", 0, 1},
                                                      {"quarter", 0, 3},
                                                      {"year", 0, 12}}};

const CalendarUnit& unit_of(const StartDate& start) {
  const auto* const found = std::ranges::find(kCalendarUnits, start.time_unit, &CalendarUnit::name);
  if (found == kCalendarUnits.end()) throw InputError("time_unit", "is not a unit of the calendar");
  return *found;
}

double months_of(double day) {
  const std::chrono::year_month_day date = civil_date(day);
  return 12.0 * static_cast<int>(date.year()) + static_cast<unsigned>(date.month());
}

double months_after(double day, double months) {
  return day - day_of_month(months_of(day)) + day_of_month(months_of(day) + months);
}

// The last day up to `start` that stands where `day` does in its year. Under a cycle of whole weeks
// it is the nearest with the same weekday.
double last_anniversary(double day, double start, bool keeps_weekday) {
  for (double years = std::ceil((start - day) / 365) + 1;; --years) {
    double moved = months_after(day, 12 * years);
    if (keeps_weekday) moved -= std::remainder(moved - day, 7);
    if (moved <= start) return moved;
  }
}

}  // namespace

const std::vector<std::string_view>& calendar_units() {
  static const std::vector<std::string_view> names = [] {
    std::vector<std::string_view> all(kCalendarUnits.size());
    std::ranges::transform(kCalendarUnits, all.begin(), &CalendarUnit::name);
    return all;
  }();
  return names;
}

std::optional<double> day_of(const std::string& date) try {
  if (date.size() < 7 || date.find_first_not_of("0123456789") != 4) return std::nullopt;
  const double day = read_dates({date}, "").local.front();
  return std::isnan(day) ? std::nullopt : std::optional(day);
} catch (const InputError&) {
  return std::nullopt;
}

std::string written_date(double day) {
  const double minute = std::round(day * 1440) / 1440;
  const double share = minute - std::floor(minute);
  return date_text(minute) + (share == 0 ? "" : " " + clock_text(share).substr(0, 5));
}

double current_day() {
  const std::time_t now = std::time(nullptr);
  std::tm local{};
  localtime_r(&now, &local);
  return day_of_month(12.0 * (local.tm_year + 1900) + local.tm_mon + 1) + local.tm_mday - 1 +
         local.tm_hour / 24.0;
}

std::chrono::year_month_day civil_date(double day) {
  return std::chrono::sys_days(std::chrono::days(static_cast<int>(std::floor(day))));
}

int weekday_of(double day) {
  return static_cast<int>(day + 3 - 7 * std::floor((day + 3) / 7));  // day 0 was a Thursday
}

std::string_view weekday_name(int weekday) {
  constexpr std::array<std::string_view, 7> kNames{"Monday", "Tuesday",  "Wednesday", "Thursday",
                                                   "Friday", "Saturday", "Sunday"};
  return kNames.at(weekday);
}

double day_at(const StartDate& start, double time) {
  const CalendarUnit& unit = unit_of(start);
  if (unit.months == 0) return start.day + unit.days * time;
  return day_of_month(months_of(start.day) + std::floor(unit.months * time + 1e-9));
}

double time_into_cycle(double day, double cycle, const StartDate& start) {
  const CalendarUnit& unit = unit_of(start);
  const double days = cycle * unit.days;
  if (std::abs(days - 364) < 1e-6 || std::abs(days - 365) < 1e-6)
    day = last_anniversary(day, start.day, days < 364.5);
  const double elapsed =
      std::floor(1e-6 + (unit.months > 0 ? (months_of(start.day) - months_of(day)) / unit.months
                                         : (start.day - day) / unit.days));
  return std::max(0.0, elapsed - cycle * std::floor(elapsed / cycle + 1e-9));
}

PeriodLabels::PeriodLabels(const Scenario& scenario) : start_(scenario.start) {
  if (const std::optional<Timetable> timetable = timetable_of(scenario.nodes);
      timetable && !timetable->horizon)
    cycle_ = timetable->length();
}

std::string PeriodLabels::at(double time) const {
  constexpr std::array<std::string_view, 12> kMonths{"Jan", "Feb", "Mar", "Apr", "May", "Jun",
                                                     "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"};
  if (!start_) return fmt::format("{:.10g}", time);
  const CalendarUnit& unit = unit_of(*start_);
  const double day = day_at(*start_, time);
  std::string date = written_date(day);
  if (unit.months > 0) {
    return cycle_ * unit.months <= 12
               ? std::string(kMonths.at(static_cast<unsigned>(civil_date(day).month()) - 1))
               : date.substr(0, 7);
  }
  if (cycle_ * unit.days > 14) return date;
  return std::string(weekday_name(weekday_of(day + 1e-6)).substr(0, 3)) + date.substr(10);
}

}  // namespace stockproof::detail
