#pragma once

// How a scenario's times relate to the calendar. A day is counted from 1 January 1970.

#include <chrono>
#include <cmath>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "stockproof/scenario.hpp"

namespace stockproof::detail {

/// The units of time that a date can go with: "hour", "day", "week", and so on.
const std::vector<std::string_view>& calendar_units();

/// Of a date with its year first, which may have a time of day. Empty for any other text.
std::optional<double> day_of(const std::string& date);
/// "2024-03-01", with the time of day if it has one.
std::string written_date(double day);
/// By this computer's clock, in its own time zone.
double current_day();
std::chrono::year_month_day civil_date(double day);
/// From 0 for Monday.
int weekday_of(double day);
std::string_view weekday_name(int weekday);

double day_at(const StartDate& start, double time);

/// The whole units of time from `day` to the start, less whole cycles. A cycle of 52 weeks or 365
/// days counts as a calendar year, so that it does not drift through the seasons.
double time_into_cycle(double day, double cycle, const StartDate& start);

/// Names a period by the time at which it starts: "Mon" within a week, "Mar" within a year of
/// months, and otherwise its date. With no date, the name is that time.
class PeriodLabels {
 public:
  explicit PeriodLabels(const Scenario& scenario);

  [[nodiscard]] std::string at(double time) const;

 private:
  std::optional<StartDate> start_;
  double cycle_ = HUGE_VAL;
};

}  // namespace stockproof::detail
