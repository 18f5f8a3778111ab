#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "history/dates.hpp"
#include "history/roles.hpp"
#include "history/stray_rows.hpp"
#include "stockproof/detail/names.hpp"
#include "stockproof/errors.hpp"

namespace stockproof::detail {
namespace {

// For a column of numbers with nothing beside it.
std::string kind_of(const Column& column) {
  if (column.hint != Hint::kNone) return column.hint == Hint::kGap ? "gaps" : "periods";
  const std::vector<double> values = column.all_numbers();
  const std::size_t distinct = std::set(values.begin(), values.end()).size();
  if (values.size() < 5 || 2 * distinct <= values.size()) return "periods";
  if (std::ranges::is_sorted(values) || std::ranges::is_sorted(values, std::greater()))
    return "times";
  if (column.is_whole() && (values.size() < 100 || 10 * distinct < 9 * values.size()))
    return "periods";
  throw InputError(
      "",
      fmt::format("{} could hold event times, gaps between events, or quantities by period; give "
                  "--kind times, --kind gaps or --kind periods",
                  in_quotes(column.name)));
}

class TimeFinder {
 public:
  TimeFinder(ColumnTable& table, HistoryOptions& options)
      : table_(table), options_(options), chosen_(table.find("--column", options.column)) {}

  std::optional<Timeline> find() {
    if (!options_.time_column.empty())
      return read(table_.named("--time-column", options_.time_column));
    if (chosen_ != nullptr && chosen_->hint != Hint::kQuantity &&
        (chosen_->content == Content::kDates || options_.kind == "times"))
      return read(*chosen_);
    if (Column* dates = date_column()) return read(*dates);
    if (std::optional<Timeline> joined = from_year_and_parts()) return joined;
    if (Column* numbers = number_column()) return read(*numbers);
    const Columns months =
        table_.columns_where([](const Column& c) { return c.content == Content::kMonths; });
    if (!months.empty()) leave_out_untimed(*months.front(), nullptr);
    return from_lone_column();
  }

 private:
  Column* date_column() {
    Columns found =
        table_.columns_where([](const Column& c) { return c.content == Content::kDates; });
    prefer(found, [](const Column* c) {
      return !c->heading.is_later && c->hint != Hint::kOther && c->hint != Hint::kDocument;
    });
    prefer(found, [](const Column* c) { return c->heading.is_plain; });
    if (found.empty()) return nullptr;
    // A month or a week beside the date, or the date beside its time, says nothing new.
    Column* const finest =
        *std::ranges::max_element(found, {}, [](const Column* c) { return c->values.size(); });
    const bool agree = std::ranges::all_of(found, [&](const Column* c) {
      return c == finest ||
             Groups::all_in_one(table_.rows()).split_by(finest->codes).count_split_by(c->codes) ==
                 distinct_in(finest->codes);
    });
    const auto is_as_fine = [&](const Column* c) {
      return c->values.size() == finest->values.size();
    };
    if (agree) return *std::ranges::find_if(found, is_as_fine);
    throw InputError("",
                     fmt::format("has dates under {}; name the time of demand with --time-column",
                                 names_of(found)));
  }

  Column* part(const std::string& unit) {
    const Columns found = table_.columns_where([&](const Column& c) {
      return (unit == "month" && c.content == Content::kMonths) ||
             (c.heading.unit == unit && c.heading.of_numbers == Hint::kPeriod &&
              (c.is_whole() || c.content == Content::kText));
    });
    return found.empty() ? nullptr : found.front();
  }

  std::optional<Timeline> from_year_and_parts() {
    Column* const year = part("year");
    Column* const month = part("month");
    Column* const day = month != nullptr ? part("day") : nullptr;
    Column* within = day == nullptr ? part("week") : nullptr;
    if (within != nullptr && month != nullptr && distinct_in(within->codes) <= 6)
      return std::nullopt;
    if (within == nullptr) within = month != nullptr ? month : part("quarter");
    if (year == nullptr || within == nullptr) return std::nullopt;
    fill_down(table_, *year);
    Column joined;
    joined.name = year->name + ", " + within->name;
    leave_out_untimed(*within, nullptr);
    const char* mark = within == month ? "" : within->heading.unit == "week" ? "W" : "Q";
    const auto digits = [](const Column& c, std::size_t row) {
      const std::string& cell = c.cell(row);
      return std::isnan(c.number(row))
                 ? cell.substr(c.content == Content::kMonths
                                   ? 0
                                   : std::min(cell.find_first_of("0123456789"), cell.size()))
                 : fmt::format("{}", c.number(row));
    };
    for (std::size_t row = 0; row < table_.rows(); ++row) {
      const int named = month_named(within->cell(row));
      joined.values.push_back(fmt::format("{}-{}{}{}", digits(*year, row), mark,
                                          named > 0 ? std::to_string(named) : digits(*within, row),
                                          day != nullptr ? "-" + digits(*day, row) : ""));
      joined.codes.push_back(static_cast<std::uint32_t>(row + 1));
    }
    for (Column* column : {year, within, day}) {
      if (column != nullptr) column->role = Role::kTime;
    }
    return dated(joined, read_dates(joined.values, "dmy"));
  }

  Column* number_column() {
    const auto parts = std::ranges::count(table_.columns, Hint::kPeriod, &Column::hint);
    const bool has_labels = std::ranges::any_of(table_.columns, [](const Column& c) {
      return (c.content == Content::kText && c.hint != Hint::kOther) || c.hint == Hint::kItem ||
             c.hint == Hint::kPlace || c.hint == Hint::kName;
    });
    const Columns found = table_.columns_where([&](const Column& c) {
      if (c.content != Content::kNumbers || (!options_.kind.empty() && &c == chosen_) ||
          (c.hint != Hint::kTime && (c.hint != Hint::kPeriod || parts > 1)))
        return false;
      const std::vector<double> numbers = c.all_numbers();
      return table_.columns.size() == 1 || are_consecutive(numbers) ||
             std::ranges::is_sorted(numbers) || std::ranges::is_sorted(numbers, std::greater()) ||
             (c.hint == Hint::kTime
                  ? (c.heading.is_plain || c.title.size() == 1) && !c.heading.is_later
                  : has_labels);
    });
    return found.empty() ? nullptr : found.front();
  }

  std::optional<Timeline> from_lone_column() {
    Columns numbers = table_.columns_where([&](const Column& c) {
      const bool is_index = &c == &table_.columns.front() && c.hint == Hint::kNone &&
                            are_consecutive(c.all_numbers());
      return c.content == Content::kNumbers &&
             (table_.columns.size() == 1 ||
              (!is_index && (c.hint == Hint::kNone || c.hint == Hint::kGap || is_amount(c.hint))));
    });
    if (chosen_ != nullptr) numbers = {chosen_};
    if (numbers.size() == 1 && options_.kind.empty() && options_.quantity_column.empty())
      options_.kind = kind_of(*numbers.front());
    if (options_.kind != "times" && options_.kind != "gaps") return std::nullopt;
    if (numbers.size() != 1)
      throw InputError("--kind", "needs --column here, to say which column holds them");
    return read(*numbers.front());
  }

  // `dates` has a time, or NaN, for each of the column's values. A remark below the table has
  // nothing beside it.
  void leave_out_untimed(Column& column, const std::vector<double>* dates) {
    const auto is_alone = [&](std::size_t row) {
      return std::ranges::all_of(
          table_.columns, [&](const Column& c) { return &c == &column || c.codes[row] == 0; });
    };
    table_.leave_out("", [&](std::size_t row) { return column.codes[row] == 0 && is_alone(row); });
    if (table_.columns.size() > 1) fill_down(table_, column);
    table_.leave_out("entries with no time", [&](std::size_t row) {
      if (dates == nullptr || !std::isnan((*dates)[column.codes[row]]))
        return column.is_missing(row);
      const bool is_remark = table_.columns.size() > 1
                                 ? is_alone(row)
                                 : column.cell(row).find_first_of("0123456789") > 0;
      return column.is_missing(row) || is_remark;
    });
  }

  Timeline dated(const Column& column, const Dates& dates) {
    Timeline timeline{.dated = true, .unit = "day"};
    timeline.times.reserve(table_.rows());
    const bool has_offsets =
        std::ranges::any_of(dates.offsets, [](double offset) { return offset != 0; });
    for (std::size_t row = 0; row < table_.rows(); ++row) {
      timeline.times.push_back(dates.local[column.codes[row]]);
      if (has_offsets) timeline.offsets.push_back(dates.offsets[column.codes[row]]);
      if (std::isnan(timeline.times.back()))
        table_.refuse_cell(column, row, "date on the calendar");
    }
    if (!dates.note.empty()) table_.reading.notes.push_back(dates.note);
    return timeline;
  }

  // Sales are counted by day, unless their times are asked for or there is only one day.
  void add_clock(Timeline& timeline) {
    const Columns clocks =
        table_.columns_where([](const Column& c) { return c.content == Content::kClock; });
    const auto [first, last] = std::ranges::minmax(timeline.times);
    if (clocks.empty() || (options_.kind != "times" && last > first) ||
        timeline.by_day().times != timeline.times)
      return;
    Column& clock = *clocks.front();
    clock.role = Role::kTime;
    for (std::size_t row = 0; row < table_.rows(); ++row) {
      const std::optional<double> time = time_of_day(clock.cell(row));
      if (!time) table_.refuse_cell(clock, row, "time of day");
      timeline.times[row] += *time;
    }
  }

  // 202403 is a month, or under "week" a week.
  static std::optional<Dates> as_year_and_part(const Column& column) {
    const bool weekly = column.heading.unit == "week";
    const std::vector<double> numbers = column.all_numbers();
    if (!column.is_whole() || numbers.empty() || !std::ranges::all_of(numbers, [&](double x) {
          return x > 190'000 && x < 220'000 && std::fmod(x, 100) >= 1 &&
                 std::fmod(x, 100) <= (weekly ? 53 : 12);
        }))
      return std::nullopt;
    std::vector<std::string> cells;
    cells.reserve(column.numbers.size());
    for (const double x : column.numbers)
      cells.push_back(
          fmt::format("{}-{}{}", std::floor(x / 100), weekly ? "W" : "", std::fmod(x, 100)));
    return read_dates(cells, "dmy");
  }

  Timeline read(Column& column) {
    column.role = Role::kTime;
    const std::optional<Dates> dates = column.content == Content::kDates
                                           ? read_dates(column.values, options_.date_order)
                                           : as_year_and_part(column);
    leave_out_untimed(column, dates ? &dates->local : &column.numbers);
    if (dates) {
      Timeline timeline = dated(column, *dates);
      add_clock(timeline);
      return timeline;
    }
    Timeline timeline{.unit = column.heading.unit};
    std::vector<double>& times = timeline.times;
    for (std::size_t row = 0; row < table_.rows(); ++row)
      times.push_back(table_.number_at(column, row));
    const auto [least, most] = std::ranges::minmax(times);
    if (options_.kind == "gaps") {
      if (least < 0) throw InputError("", in_quotes(column.name) + " has a negative gap");
      std::partial_sum(times.begin(), times.end(), times.begin());
    } else if (column.hint == Hint::kTime && least > 1e9 && most < 4e9) {
      if (options_.kind != "periods") {
        table_.reading.notes.emplace_back(
            "The times seem to be seconds since 1970; --kind periods counts them by day, in UTC.");
        return {times, false, "second"};
      }
      for (double& time : times) time /= 86'400;
      return {times, true, "day"};
    } else if (fold_name(column.title).find("dat") != std::string::npos) {
      if (least > 1000 && most < 3000) timeline.unit = "year";
      if (least < 20'000 || most > 80'000) return timeline;
      for (double& time : times) time -= kSpreadsheetDayOf1970;
      return {times, true, "day"};
    }
    return timeline;
  }

  ColumnTable& table_;
  HistoryOptions& options_;
  Column* chosen_;
};

}  // namespace

std::optional<Timeline> find_times(ColumnTable& table, HistoryOptions& options) {
  return TimeFinder(table, options).find();
}

}  // namespace stockproof::detail
