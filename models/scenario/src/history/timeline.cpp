#include "history/timeline.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "history/dates.hpp"
#include "stockproof/detail/limits.hpp"
#include "stockproof/errors.hpp"

namespace stockproof {
namespace {

int weekday_of(double day) {
  return static_cast<int>(day + 3 - 7 * std::floor((day + 3) / 7));  // day 0 was a Thursday
}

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

void round_quantities(History& history) {
  bool rounded = false;
  for (double& quantity : history.quantities) {
    if (quantity < 0 || quantity > detail::limits::kQuantity)
      throw InputError("", fmt::format("a quantity of {:g} is not from 0 to 1e9; take returns out "
                                       "of the history, or count in larger units",
                                       quantity));
    rounded = rounded || std::abs(quantity - std::round(quantity)) > 0;
    quantity = std::round(quantity);
  }
  if (rounded) history.notes.emplace_back("Quantities were rounded to whole units.");
}

}  // namespace

History history_of_periods(std::vector<double> quantities) {
  if (std::ranges::all_of(quantities, [](double quantity) { return std::isnan(quantity); }))
    throw InputError("", "there are no quantities");
  History history{.quantities = std::move(quantities)};
  round_quantities(history);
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
  round_quantities(history);
  return history;
}

std::optional<detail::Periods> detail::periods_of(const Timeline& timeline) {
  const auto months = timeline.dated ? as_months(timeline.times) : std::nullopt;
  const std::vector<double>& times = months ? *months : timeline.times;
  std::vector<double> distinct = times;
  std::ranges::sort(distinct);
  distinct.erase(std::unique(distinct.begin(), distinct.end()), distinct.end());
  if (distinct.empty() || distinct.back() - distinct.front() > 1e15) return std::nullopt;
  const bool whole = std::ranges::all_of(distinct, [](double t) { return t == std::floor(t); });
  double step = whole ? 0 : HUGE_VAL;
  for (std::size_t i = 1; i < distinct.size(); ++i) {
    const double gap = distinct[i] - distinct[i - 1];
    step = whole ? static_cast<double>(std::gcd(std::llround(step), std::llround(gap)))
                 : std::min(step, gap);
  }
  const double span = distinct.back() - distinct.front();
  const double steps = span > 0 ? std::round(span / step) : 0;
  step = span > 0 ? span / steps : 1;
  // Times rounded to the second lie on a grid too, but leave most of it empty.
  if (steps > static_cast<double>(distinct.size()) * (whole ? (timeline.dated ? 400 : 20) : 4))
    return std::nullopt;
  Periods periods{.count = static_cast<std::size_t>(steps) + 1,
                  .listed = distinct.size(),
                  .unit = name_of_span(step, months ? "month" : timeline.unit)};
  for (const double time : times) {
    const double place = (time - distinct.front()) / step;
    if (std::abs(place - std::round(place)) > 0.02) return std::nullopt;
    periods.index.push_back(static_cast<std::size_t>(std::llround(place)));
  }
  if (timeline.dated && periods.unit == "day") periods.first_weekday = weekday_of(distinct.front());
  return periods;
}

History detail::over_periods(const Periods& periods, const Entries& entries,
                             const std::string& absent) {
  std::vector<double> quantities(periods.count);
  std::vector<bool> listed(periods.count);
  for (std::size_t i = 0; i < entries.rows.size(); ++i) {
    quantities[periods.index[entries.rows[i]]] += entries.quantities[i];
    listed[periods.index[entries.rows[i]]] = true;
  }
  const auto unlisted = static_cast<std::size_t>(std::count(listed.begin(), listed.end(), false));
  const bool repeats = entries.rows.size() + unlisted > periods.count;
  // A list of sales has no row for a period with none, where a table of periods would say 0.
  const bool lists_sales =
      std::ranges::count(entries.quantities, 0) == 0 &&
      (repeats || 3 * unlisted > periods.count || entries.rows.size() < periods.index.size());
  const bool zero = absent.empty() ? lists_sales : absent == "zero";
  for (std::size_t i = 0; i < periods.count && !zero; ++i) {
    if (!listed[i]) quantities[i] = NAN;
  }
  History history = history_of_periods(std::move(quantities));
  history.time_unit = periods.unit;
  history.first_weekday = periods.first_weekday;
  if (repeats) history.notes.emplace_back("Rows of one period were added up.");
  if (unlisted > 0 && absent.empty())
    history.notes.push_back(
        fmt::format("{} periods have no row, and count as {}; --absent {} changes that.", unlisted,
                    zero ? "0" : "missing", zero ? "missing" : "zero"));
  return history;
}

History detail::as_events(const Timeline& timeline, const Entries& entries) {
  const double origin = timeline.dated ? std::floor(std::ranges::min(timeline.times)) : 0;
  std::vector<double> times;
  times.reserve(entries.rows.size());
  for (const std::size_t row : entries.rows) times.push_back(timeline.times[row] - origin);
  History history = history_of_events(std::move(times), entries.quantities);
  if (!timeline.unit.empty()) history.time_unit = timeline.unit;
  if (timeline.dated) history.first_weekday = weekday_of(origin);
  return history;
}

}  // namespace stockproof
