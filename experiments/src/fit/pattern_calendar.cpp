#include "fit/pattern_calendar.hpp"

#include <algorithm>
#include <cmath>

#include "fit/diagnostics.hpp"
#include "fit/pattern_tests.hpp"
#include "stockproof/detail/calendar_dates.hpp"

namespace stockproof::detail {
namespace {

class PatternLister {
 public:
  explicit PatternLister(const History& history) : history_(history), series_(history.quantities) {
    if (history.first_day && std::ranges::count(calendar_units(), history.time_unit) > 0)
      start_ = {*history.first_day, history.time_unit};
  }

  std::vector<CalendarPattern> list() {
    const std::string& unit = history_.time_unit;
    const bool is_unknown = unit == "period";
    if (unit == "hour") add_hours();
    if (unit == "day" || is_unknown) add_days();
    if (unit == "week") add_year(52, 365.25 / 7);
    if (unit == "month" || is_unknown) add_year(12, 12);
    if (unit == "quarter") add_year(4, 4);
    return patterns_;
  }

 private:
  [[nodiscard]] double last_day() const {
    return day_at(start_.value(), static_cast<double>(series_.size() - 1));
  }

  [[nodiscard]] std::optional<StartDate> last_monday() const {
    if (!start_) return std::nullopt;
    return StartDate{std::floor(last_day()) - weekday_of(last_day()), start_->time_unit};
  }

  // The last year's is the one that later orders will stay closest to. Weeks start on the day
  // nearest to 1 January that has their weekday.
  [[nodiscard]] std::optional<StartDate> last_new_year() const {
    if (!start_) return std::nullopt;
    double day = day_of(written_date(last_day()).substr(0, 4) + "-01-01").value_or(start_->day);
    if (start_->time_unit == "day") day -= std::remainder(day - last_monday()->day, 7);
    if (start_->time_unit == "week") day -= std::remainder(day - start_->day, 7);
    return StartDate{day, start_->time_unit};
  }

  [[nodiscard]] PlacesInCycle places(std::size_t count, std::size_t length,
                                     const std::optional<StartDate>& first) const {
    PlacesInCycle found{count, std::vector<std::size_t>(series_.size())};
    for (std::size_t period = 0; period < series_.size(); ++period) {
      auto time = static_cast<double>(period);
      if (first)
        time = time_into_cycle(first->day, static_cast<double>(count * length),
                               {day_at(*start_, time), first->time_unit});
      found.of_period[period] = static_cast<std::size_t>(time) / length % count;
    }
    return found;
  }

  // The short cycle, the long one and both. Each place of the long one lasts one short cycle.
  void add_nested(const CalendarPattern& inner, const CalendarPattern& outer) {
    if (series_.size() >= inner.inner.count) patterns_.push_back(inner);
    if (series_.size() < inner.inner.count * outer.outer.count) return;
    patterns_.push_back(outer);
    patterns_.push_back({inner.name + "_" + outer.name, inner.inner, outer.outer, 1,
                         outer.first_entry, inner.repeats && outer.repeats});
  }

  void add_hours() {
    Series days;
    for (auto at = series_.begin(); series_.end() - at >= 24; at += 24)
      days.push_back(moments_of({at, at + 24}).mean);
    add_nested(
        {"hourly", places(24, 1, last_monday()), {}, 1, last_monday(), has_cycle(series_, 24)},
        {"weekday", {}, places(7, 24, last_monday()), 24, last_monday(), has_cycle(days, 7)});
  }

  void add_days() {
    add_nested(
        {"weekday", places(7, 1, last_monday()), {}, 1, last_monday(), has_cycle(series_, 7)},
        {"yearly",
         {},
         places(52, 7, last_new_year()),
         7,
         last_new_year(),
         has_season(series_, start_ ? 365.25 : 364)});
  }

  void add_year(std::size_t count, double periods) {
    if (series_.size() < count ||
        std::ranges::count(patterns_, "yearly", &CalendarPattern::name) > 0)
      return;
    patterns_.push_back({"yearly",
                         {},
                         places(count, 1, last_new_year()),
                         1,
                         last_new_year(),
                         has_season(series_, start_ ? periods : static_cast<double>(count))});
  }

  const History& history_;
  const Series& series_;
  std::optional<StartDate> start_;
  std::vector<CalendarPattern> patterns_;
};

}  // namespace

std::vector<CalendarPattern> calendar_patterns(const History& history) {
  constexpr double kMostDays = 1e6;
  if (history.in_periods()) return PatternLister(history).list();
  const double span = history.times.back() - history.times.front();
  if (!history.first_day || span < 7 || span > kMostDays) return {};
  return {{.name = "weekday",
           .first_entry = StartDate{*history.first_day - weekday_of(*history.first_day)},
           .repeats = has_cycle(by_stretch(history, 1), 7)}};
}

}  // namespace stockproof::detail
