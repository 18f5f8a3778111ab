#include "history/timeline.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <set>
#include <utility>

#include "history/dates.hpp"
#include "history/patterns.hpp"
#include "stockproof/detail/calendar_dates.hpp"
#include "stockproof/detail/limits.hpp"
#include "stockproof/detail/names.hpp"
#include "stockproof/errors.hpp"

namespace stockproof {
namespace {

std::string name_of_span(double length, const std::string& unit) {
  struct Span {
    const char* unit;
    double length;
    const char* name;
  };
  for (const Span& span : {Span{"day", 7, "week"},
                           {"day", 1 / 24.0, "hour"},
                           {"day", 1 / 1440.0, "minute"},
                           {"month", 3, "quarter"},
                           {"month", 12, "year"}}) {
    if (unit == span.unit && std::abs(length / span.length - 1) < 1e-4) return span.name;
  }
  if (unit.empty()) return "period";
  return std::abs(length - 1) < 1e-6 ? unit : fmt::format("{:.6g} {}s", length, unit);
}

std::string note_on_returns(std::size_t count) {
  return fmt::format("This item has {}, left out of its demand.", detail::counted(count, "return"));
}

void check_quantities(History& history) {
  std::size_t returns = 0;
  for (double& quantity : history.quantities) {
    if (quantity > detail::limits::kQuantity || quantity == -HUGE_VAL)
      throw InputError(
          "", fmt::format("a quantity of {:g} is past the limit of 1e9; count in larger units",
                          quantity));
    returns += quantity < 0 ? 1 : 0;
    if (quantity < 0) quantity = 0;
  }
  if (returns > 0) history.notes.push_back(note_on_returns(returns));
}

// One reading a day, at an hour that summer time may move by one. Empty for any other times.
std::optional<std::vector<double>> as_whole_days(std::vector<double> times) {
  constexpr long kMinutes = 1440;
  std::set<long> clock;
  for (const double time : times) {
    clock.insert(std::lround((time - std::floor(time)) * kMinutes));
    if (clock.size() > 2) return std::nullopt;
  }
  const long apart = *clock.rbegin() - *clock.begin();
  if (apart != 0 && apart != 60 && apart != kMinutes - 60) return std::nullopt;
  // Local midnight, written in UTC, falls late on the day before.
  const double shift = apart != 0 && *clock.rbegin() > kMinutes * 3 / 4 ? 0.25 : 0;
  for (double& time : times) time = std::floor(time + shift + 1e-7);
  return times;
}

std::string moment_text(double day) {
  const double minute = std::round(day * 1440) / 1440;
  return detail::date_text(minute) + " " +
         detail::clock_text(minute - std::floor(minute)).substr(0, 5);
}

std::function<std::string(double)> label_for(const detail::Timeline& timeline, bool by_month,
                                             double first, double step) {
  return [=, dated = timeline.dated, unit = timeline.unit](double period) {
    const double time = first + period * step;
    if (!dated) return fmt::format("{} {:.10g}", unit.empty() ? "period" : unit, time);
    if (by_month) return detail::date_text(detail::day_of_month(time)).substr(0, 7);
    return step < 1 ? moment_text(time) : detail::date_text(time);
  };
}

void require_no_far_date(const detail::Periods& periods) {
  constexpr double kDaysInDecade = 3652;
  const auto [first, end] = periods.longest_gap;
  const auto gap = static_cast<double>(end - first);
  if (gap * periods.days < kDaysInDecade || gap < 0.8 * static_cast<double>(periods.count)) return;
  throw InputError("", fmt::format("has no date between {} and {}, so one of those is surely a "
                                   "slip; correct it or leave it blank",
                                   periods.label(static_cast<double>(first - 1)),
                                   periods.label(static_cast<double>(end))));
}

std::optional<detail::Periods> on_even_grid(const detail::Timeline& timeline) {
  const auto months = timeline.dated ? detail::as_months(timeline.times) : std::nullopt;
  const std::vector<double>& times = months ? *months : timeline.times;
  std::vector<double> distinct = times;
  std::ranges::sort(distinct);
  distinct.erase(std::unique(distinct.begin(), distinct.end()), distinct.end());
  if (distinct.empty() || distinct.back() - distinct.front() > 1e15) return std::nullopt;
  const bool whole = std::ranges::all_of(distinct, [](double t) { return t == std::floor(t); });
  double step = whole ? 0 : HUGE_VAL;
  std::size_t after_gap = distinct.size() > 1 ? 1 : 0;
  for (std::size_t i = 1; i < distinct.size(); ++i) {
    const double gap = distinct[i] - distinct[i - 1];
    step = whole ? static_cast<double>(std::gcd(std::llround(step), std::llround(gap)))
                 : std::min(step, gap);
    if (gap > distinct[after_gap] - distinct[after_gap - 1]) after_gap = i;
  }
  const double span = distinct.back() - distinct.front();
  const double steps = span > 0 ? std::round(span / step) : 0;
  step = span > 0 ? span / steps : 1;
  // Times rounded to the second lie on a grid too, but leave most of it empty.
  if (!(whole && timeline.dated) && steps > static_cast<double>(distinct.size()) * (whole ? 20 : 4))
    return std::nullopt;
  detail::Periods periods{.count = static_cast<std::size_t>(steps) + 1,
                          .listed = distinct.size(),
                          .unit = name_of_span(step, months ? "month" : timeline.unit),
                          .days = timeline.dated ? step * (months ? 30.4 : 1) : 0,
                          .label = label_for(timeline, months.has_value(), distinct.front(), step)};
  const auto place_of = [&](double time) { return (time - distinct.front()) / step; };
  for (const double time : times) {
    if (std::abs(place_of(time) - std::round(place_of(time))) > 0.02) return std::nullopt;
    periods.index.push_back(static_cast<std::uint32_t>(std::llround(place_of(time))));
  }
  if (after_gap > 0)
    periods.longest_gap = {std::llround(place_of(distinct[after_gap - 1])) + 1,
                           std::llround(place_of(distinct[after_gap]))};
  if (timeline.dated && periods.unit == "day")
    periods.first_weekday = detail::weekday_of(distinct.front());
  if (timeline.dated)
    periods.first_day = months ? detail::day_of_month(distinct.front()) : distinct.front();
  require_no_far_date(periods);
  return periods;
}

}  // namespace

History history_of_periods(std::vector<double> quantities) {
  if (std::ranges::all_of(quantities, [](double quantity) { return std::isnan(quantity); }))
    throw InputError("", "there are no quantities");
  History history{.quantities = std::move(quantities)};
  check_quantities(history);
  return history;
}

History history_of_events(std::vector<double> times, std::vector<double> sizes) {
  if (sizes.empty()) sizes.assign(times.size(), 1);
  if (sizes.size() != times.size())
    throw InputError("",
                     fmt::format("there are {} times, but {} sizes", times.size(), sizes.size()));
  std::vector<std::pair<double, double>> events;
  for (std::size_t i = 0; i < times.size(); ++i) {
    if (std::abs(times[i]) > 1e18)
      throw InputError("", fmt::format("a time of {:g} is too large", times[i]));
    if (!std::isnan(times[i]))
      events.emplace_back(times[i], std::isnan(sizes[i]) ? HUGE_VAL : sizes[i]);
  }
  if (events.empty()) throw InputError("", "there are no events");
  std::ranges::sort(events);
  History history{.time_unit = "unit of the times"};
  for (const auto& [time, size] : events) {
    history.times.push_back(time);
    history.quantities.push_back(size == HUGE_VAL ? NAN : size);
  }
  check_quantities(history);
  return history;
}

namespace detail {

Timeline Timeline::universal() const {
  Timeline moved{times, dated, unit};
  for (std::size_t i = 0; i < offsets.size(); ++i) moved.times[i] -= offsets[i];
  return moved;
}

Timeline Timeline::by_day() const {
  Timeline days{times, dated, unit};
  for (double& time : days.times) time = std::floor(time);
  return days;
}

bool Timeline::keeps_opening_hours() const {
  constexpr std::size_t kHoursShut = 6;
  constexpr std::size_t kFewestTimes = 30;  // which leave 6 hours empty by chance once in 200
  std::array<std::size_t, 24> by_hour{};
  for (const double time : times)
    ++by_hour.at(static_cast<std::size_t>(24 * (time - std::floor(time))) % 24);
  for (std::size_t start = 0; start < 24 && times.size() >= kFewestTimes; ++start) {
    std::size_t count = 0;
    for (std::size_t hour = start; hour < start + kHoursShut; ++hour)
      count += by_hour.at(hour % 24);
    if (count <= times.size() / 50) return true;
  }
  return false;
}

bool Periods::has_hole() const {
  return !note_on_gap("zero").empty() && 4 * (longest_gap.second - longest_gap.first) > count;
}

std::string Periods::note_on_gap(const std::string& absent) const {
  constexpr std::size_t kShortest = 6;
  const auto [first, end] = longest_gap;
  const auto length = static_cast<double>(end - first);
  const auto filled = static_cast<double>(listed);
  if (end - first < kShortest ||
      filled * std::pow(1 - filled / (static_cast<double>(count) - length + 2), length) > 1e-4)
    return {};
  return fmt::format(
      "The file has a long gap: no row at all in the {} periods from {} to {}. Check for a "
      "mistyped date.{}",
      end - first, label(static_cast<double>(first)), label(static_cast<double>(end - 1)),
      absent.empty() && has_hole() ? " They count as missing; --absent zero changes that." : "");
}

// A table may have millions of rows for a few hundred times, so each is placed only once.
std::optional<Periods> periods_of(const Timeline& timeline) {
  Groups moments = Groups::by(timeline.times);
  if (!timeline.offsets.empty()) moments = moments.split_by(Groups::by(timeline.offsets).codes);
  Timeline distinct{{}, timeline.dated, timeline.unit};
  for (std::size_t row = 0; row < moments.codes.size(); ++row) {
    if (moments.codes[row] < distinct.times.size()) continue;
    distinct.times.push_back(timeline.times[row]);
    if (!timeline.offsets.empty()) distinct.offsets.push_back(timeline.offsets[row]);
  }
  const auto days = distinct.dated ? as_whole_days(distinct.times) : std::nullopt;
  std::optional<Periods> periods =
      on_even_grid(days ? Timeline{*days, true, distinct.unit} : distinct.universal());
  if (!periods) return periods;
  for (std::uint32_t& code : moments.codes) code = periods->index[code];
  periods->index = std::move(moments.codes);
  return periods;
}

History over_periods(const Periods& periods, const Entries& entries, const std::string& absent) {
  History rows = history_of_periods(entries.quantities);
  std::vector<double> quantities(periods.count, NAN);
  std::vector<bool> listed(periods.count);
  for (std::size_t i = 0; i < entries.places.size(); ++i) {
    const std::size_t period = periods.index[entries.places[i]];
    listed[period] = true;
    if (!std::isnan(rows.quantities[i]))
      quantities[period] = std::fmax(quantities[period], 0) + rows.quantities[i];
  }
  const auto [hole, hole_end] = absent.empty() && periods.has_hole()
                                    ? periods.longest_gap
                                    : std::pair<std::size_t, std::size_t>();
  const std::size_t covered = periods.count - (hole_end - hole);
  const std::size_t unlisted = covered - std::count(listed.begin(), listed.end(), true);
  const std::size_t repeats = entries.places.size() + unlisted - covered;
  // A list of sales has no row for a period with none, where a table of periods would say 0.
  const bool states_zeros =
      std::ranges::count(entries.quantities, 0) > 0 && 5 * repeats < entries.places.size();
  const bool lists_sales = !states_zeros && (repeats > 0 || 3 * unlisted > covered ||
                                             entries.places.size() < periods.index.size());
  const bool zero = absent.empty() ? lists_sales : absent == "zero";
  for (std::size_t i = 0; i < periods.count && zero; ++i) {
    if (!listed[i] && (i < hole || i >= hole_end)) quantities[i] = 0;
  }
  History history = history_of_periods(std::move(quantities));
  history.notes = std::move(rows.notes);
  history.time_unit = periods.unit;
  history.first_weekday = periods.first_weekday;
  history.first_day = periods.first_day;
  if (repeats > 0) history.notes.emplace_back("Rows of one period were added up.");
  if (repeats > 0 &&
      std::ranges::any_of(entries.quantities, [](double x) { return std::isnan(x); }))
    history.notes.emplace_back("Rows with a blank quantity add nothing to their period.");
  if (unlisted > 0 && absent.empty())
    history.notes.push_back(
        zero ? "A period with no row counts as 0; --absent missing changes that."
             : fmt::format(
                   "There is no row for {}, so they count as missing; --absent zero changes that.",
                   counted(unlisted, "period")));
  return history;
}

EventClock::EventClock(const Timeline& timeline)
    : times(timeline.universal().times), unit(timeline.unit) {
  const double origin = timeline.dated ? std::floor(std::ranges::min(times)) : 0;
  for (double& time : times) time -= origin;
  window = {std::ranges::min(times), std::ranges::max(times)};
  if (timeline.dated) first_weekday = weekday_of(origin);
  if (timeline.dated) first_day = origin;
  label = [origin, dated = timeline.dated](double time) {
    return dated ? moment_text(origin + time) : fmt::format("time {:.8g}", time);
  };
}

History EventClock::history_of(const Entries& entries) const {
  std::vector<double> own;
  std::vector<double> sizes;
  for (std::size_t i = 0; i < entries.places.size(); ++i) {
    if (entries.quantities[i] < 0) continue;
    own.push_back(times[entries.places[i]]);
    sizes.push_back(entries.quantities[i]);
  }
  const std::size_t returns = entries.places.size() - own.size();
  History history = history_of_events(std::move(own), std::move(sizes));
  if (returns > 0) history.notes.push_back(note_on_returns(returns));
  if (!unit.empty()) history.time_unit = unit;
  history.first_weekday = first_weekday;
  history.first_day = first_day;
  if (entries.places.size() < times.size()) history.window = window;
  return history;
}

}  // namespace detail
}  // namespace stockproof
