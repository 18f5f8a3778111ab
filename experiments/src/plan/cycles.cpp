#include "plan/cycles.hpp"

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>

#include "stockproof/detail/calendar_dates.hpp"

namespace stockproof::detail {
namespace {

constexpr std::array<Cycles::Shape, 5> kShapes{{{"hour", 24, "hourly", 168, 7, "weekday", 24},
                                                {"day", 7, "weekday", 364, 52, "yearly", 28, 1.7},
                                                {"week", 1, "", 52, 52, "yearly", 4, 1.7},
                                                {"month", 1, "", 12, 12, "yearly"},
                                                {"quarter", 1, "", 4, 4, "yearly"}}};

}  // namespace

Cycles::Cycles(const History& history, std::size_t periods) : places_(periods) {
  constexpr double kDaysInYear = 365.2425;
  if (history.first_day && std::ranges::count(calendar_units(), history.time_unit) > 0)
    start_ = {*history.first_day, history.time_unit};
  const auto* const shape = std::ranges::find(kShapes, history.time_unit, &Shape::unit);
  if (shape == kShapes.end()) return;
  shape_ = *shape;
  for (std::size_t period = 0; period < periods; ++period) {
    double turns = (static_cast<double>(period) + 0.5) / static_cast<double>(shape_.long_length);
    if (start_ && shape_.reach > 0)
      turns = day_at(*start_, static_cast<double>(period)) / kDaysInYear;
    if (start_ && shape_.unit == "hour") turns += start_->day / 7;
    places_[period] =
        static_cast<std::uint8_t>((turns - std::floor(turns)) * static_cast<double>(shape_.places));
  }
}

std::optional<StartDate> Cycles::date_of(std::size_t period) const {
  if (!start_) return std::nullopt;
  return StartDate{day_at(*start_, static_cast<double>(period)), start_->time_unit};
}

std::optional<std::size_t> Cycles::a_year_before(std::size_t period) const {
  if (!start_ || shape_.unit != "day") return std::nullopt;
  const auto earlier =
      civil_date(start_->day + static_cast<double>(period)) - std::chrono::years(1);
  const double days =
      static_cast<double>(std::chrono::sys_days(earlier).time_since_epoch().count()) - start_->day;
  return earlier.ok() && days >= 0 ? std::optional(static_cast<std::size_t>(days)) : std::nullopt;
}

bool Cycles::is_common_holiday(std::size_t period) const {
  if (!start_ || shape_.unit != "day") return false;
  const auto date = civil_date(start_->day + static_cast<double>(period));
  const std::chrono::month_day day = date.month() / date.day();
  return day >= std::chrono::December / 24 ? day <= std::chrono::December / 26
                                           : day == std::chrono::January / 1;
}

}  // namespace stockproof::detail
