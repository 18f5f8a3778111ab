// Which of a table's columns are times, items and quantities.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <numeric>
#include <set>
#include <utility>

#include "history/columns.hpp"
#include "history/dates.hpp"
#include "stockproof/detail/names.hpp"
#include "stockproof/detail/numbers.hpp"
#include "stockproof/errors.hpp"

namespace stockproof {
namespace detail {
namespace {

using Choices = std::vector<std::string_view>;

void standardise(const char* option, std::string& value, const Choices& choices) {
  if (value.empty()) return;
  const std::optional<std::size_t> index = find_name(value, choices);
  if (!index) throw InputError(option, unknown_name("value", value, choices));
  value = choices[*index];
}

// The exact name wins over one that differs in letter case.
template <class Named>
const Named* named(const std::vector<Named>& all, const std::string& name) {
  auto found = std::ranges::find(all, name, &Named::name);
  if (found == all.end())
    found = std::ranges::find(all, fold_name(name),
                              [](const Named& one) { return fold_name(one.name); });
  return name.empty() || found == all.end() ? nullptr : &*found;
}

template <class Named>
[[noreturn]] void refuse_name(const char* option, const std::string& name,
                              const std::vector<Named>& all) {
  constexpr std::size_t kMostListed = 20;
  Choices names;
  for (std::size_t i = 0; i < std::min(kMostListed, all.size()); ++i) names.push_back(all[i].name);
  throw InputError(option, printable(unknown_name("name", name, names)) +
                               (all.size() > kMostListed ? ", ..." : ""));
}

// 7 for "week 7", "W7" or "7".
double period_number(const std::string& heading) {
  const std::string name = fold_name(heading);
  const std::size_t digits = std::min(name.find_first_of("0123456789"), name.size());
  const Choices words{"", "d", "day", "w", "wk", "week", "m", "month", "t", "period"};
  return find_name(name.substr(0, digits), words)
             ? parse_number<double>(name.substr(digits)).value_or(NAN)
             : NAN;
}

class HistoryReader {
 public:
  HistoryReader(const std::filesystem::path& file, HistoryOptions options)
      : options_(std::move(options)) {
    standardise("--kind", options_.kind, {"times", "gaps", "periods"});
    standardise("--layout", options_.layout, {"columns", "rows"});
    standardise("--absent", options_.absent, {"zero", "missing"});
    standardise("--date-order", options_.date_order, {"dmy", "mdy"});
    table_ = read_columns(file, options_.decimal);
  }

  std::vector<History> read() {
    if (!read_items_in_rows()) read_items_in_columns();
    if (!options_.column.empty() && !column_chosen_) {
      const History* const item = named(items_, options_.column);
      if (item == nullptr) refuse_name("--column", options_.column, items_);
      items_ = {History(*item)};
    }
    if (items_.empty()) throw InputError("", "has no rows of data");
    if (items_.size() == 1 && !items_.front().problem.empty())
      throw InputError("", items_.front().problem);
    return std::move(items_);
  }

 private:
  const Column* first_column(const std::function<bool(const Column&)>& test) const {
    const auto found = std::ranges::find_if(table_.columns, test);
    return found == table_.columns.end() ? nullptr : &*found;
  }

  const Column* given_column(const char* option, const std::string& name) const {
    const Column* const column = named(table_.columns, name);
    if (column == nullptr && !name.empty()) refuse_name(option, name, table_.columns);
    return column;
  }

  void add_item(const std::string& name, const std::function<Entries()>& entries) {
    History history;
    try {
      history = periods_ ? over_periods(*periods_, entries(), options_.absent)
                         : as_events(timeline_, entries());
    } catch (const InputError& error) {
      history.problem = error.what();
    }
    history.name = name;
    history.notes.insert(history.notes.end(), notes_.begin(), notes_.end());
    items_.push_back(std::move(history));
  }

  // Such a table is headed by dates, or by periods numbered one after another.
  bool read_items_in_rows() {
    if (options_.layout == "columns") return false;
    std::vector<const Column*> columns;
    std::vector<std::string> headings;
    const bool dated = std::ranges::count_if(table_.columns, looks_like_date, &Column::name) > 2;
    for (const Column& column : table_.columns) {
      if (dated ? !looks_like_date(column.name) : std::isnan(period_number(column.name))) continue;
      columns.push_back(&column);
      headings.push_back(column.name);
      timeline_.times.push_back(period_number(column.name));
    }
    const Column& first = table_.columns.front();
    const bool numbered = !dated && Column{.numbers = timeline_.times}.counts_rows() &&
                          (first.content == Content::kText || first.hint == Hint::kItem);
    if (options_.layout.empty() && !numbered && (!dated || first.content == Content::kDates))
      return false;
    if (dated) timeline_ = {read_dates(headings, options_.date_order), true, "day"};
    if (!dated && !numbered) {
      columns.clear();
      for (const Column& column : std::span(table_.columns).subspan(1)) {
        if (column.content != Content::kText) columns.push_back(&column);
      }
      count_periods(columns.size());
    }
    require_periods();
    const Column* label = given_column("--item-column", options_.item_column);
    if (label == nullptr)
      label = first_column([&](const Column& c) { return std::ranges::count(columns, &c) == 0; });
    for (std::size_t row = 0; row < table_.lines.size(); ++row) {
      add_item(label != nullptr ? label->cells[row] : fmt::format("row {}", row + 1), [&] {
        Entries entries;
        for (const Column* column : columns) {
          entries.rows.push_back(entries.rows.size());
          entries.quantities.push_back(table_.number_at(*column, row));
        }
        return entries;
      });
    }
    return true;
  }

  void count_periods(std::size_t count) {
    timeline_ = {std::vector<double>(count)};
    std::iota(timeline_.times.begin(), timeline_.times.end(), 0);
  }

  void require_periods() {
    if (std::ranges::none_of(timeline_.times, [](double time) { return std::isnan(time); }))
      periods_ = periods_of(timeline_);
    if (!periods_)
      throw InputError("", "the periods are not evenly spaced; for events, give --kind times");
  }

  const Column* find_time_column() const {
    if (const Column* given = given_column("--time-column", options_.time_column)) return given;
    const Column* const chosen = named(table_.columns, options_.column);
    if (chosen != nullptr && (chosen->content == Content::kDates || options_.kind == "times") &&
        chosen->hint != Hint::kQuantity)
      return chosen;
    if (const Column* dates =
            first_column([](const Column& c) { return c.content == Content::kDates; }))
      return dates;
    const auto calendar_parts = std::ranges::count(table_.columns, Hint::kPeriod, &Column::hint);
    return first_column([&](const Column& c) {
      return c.content == Content::kNumbers && (options_.kind.empty() || &c != chosen) &&
             (c.hint == Hint::kTime ||
              (c.hint == Hint::kPeriod && calendar_parts == 1 &&
               (c.counts_rows() || table_.columns.size() == 1 || find_item_column() != nullptr ||
                std::ranges::is_sorted(c.numbers))));
    });
  }

  const Column* find_item_column() const {
    if (const Column* given = given_column("--item-column", options_.item_column)) return given;
    return first_column([](const Column& c) {
      return c.hint == Hint::kItem &&
             std::set(c.cells.begin(), c.cells.end()).size() < c.cells.size();
    });
  }

  std::vector<const Column*> find_value_columns(const Column* time, const Column* item) {
    const Column* const chosen = named(table_.columns, options_.column);
    column_chosen_ = chosen != nullptr;
    if (chosen != nullptr)
      return chosen == time ? std::vector<const Column*>() : std::vector{chosen};
    std::vector<const Column*> values;
    for (const Column& c : table_.columns) {
      const bool index = table_.columns.size() > 1 && c.hint != Hint::kQuantity &&
                         &c == &table_.columns.front() && c.counts_rows();
      if (c.content == Content::kNumbers && &c != time && &c != item && !index &&
          (c.hint == Hint::kNone || c.hint == Hint::kQuantity || c.hint == Hint::kGap ||
           table_.columns.size() == 1))
        values.push_back(&c);
    }
    return values;
  }

  // For a column of numbers with no times beside it.
  [[nodiscard]] std::string kind_of(const Column& column) const {
    if (!options_.kind.empty()) return options_.kind;
    if (column.hint != Hint::kNone) return column.hint == Hint::kGap ? "gaps" : "periods";
    std::vector<double> values = column.numbers;
    std::erase_if(values, [](double x) { return std::isnan(x); });
    const std::size_t distinct = std::set(values.begin(), values.end()).size();
    if (values.size() < 5 || 2 * distinct <= values.size()) return "periods";
    if (std::ranges::is_sorted(values) || std::ranges::is_sorted(values, std::greater()))
      return "times";
    const bool whole = std::ranges::all_of(values, [](double x) { return x == std::floor(x); });
    if (whole && (values.size() < 100 || 10 * distinct < 9 * values.size())) return "periods";
    throw InputError(
        "",
        fmt::format("{} could hold event times, gaps between events, or quantities by period; give "
                    "--kind times, --kind gaps or --kind periods",
                    in_quotes(column.name)));
  }

  void read_times(const Column& column, bool are_gaps) {
    std::vector<bool> blank;
    for (const std::string& cell : column.cells) blank.push_back(cell.empty());
    if (const auto count = std::count(blank.begin(), blank.end(), true); count > 0)
      notes_.push_back(fmt::format("{} rows have no time, and were left out.", count));
    table_.drop_rows(blank);
    if (table_.lines.empty()) throw InputError("", in_quotes(column.name) + " is empty");
    timeline_ = timeline_of(table_, column, options_.date_order);
    if (!are_gaps) return;
    if (std::ranges::min(timeline_.times) < 0)
      throw InputError("", in_quotes(column.name) + " has a negative gap");
    std::partial_sum(timeline_.times.begin(), timeline_.times.end(), timeline_.times.begin());
  }

  // Events are counted by period where many share a date, as their gaps are then unknown.
  void choose_periods(std::vector<const Column*>& values) {
    if (options_.kind == "periods") return require_periods();
    if (options_.kind.empty()) periods_ = periods_of(timeline_);
    if (periods_ && values.empty() &&
        (!timeline_.dated || 20 * periods_->listed > 19 * periods_->index.size()))
      periods_.reset();
    if (periods_ || column_chosen_) return;
    std::erase_if(values, [&](const Column* column) {
      if (column->hint == Hint::kQuantity) return false;
      notes_.push_back(fmt::format("{} was not read as the events' sizes; --column makes it so.",
                                   in_quotes(column->name)));
      return true;
    });
  }

  void read_items_in_columns() {
    const Column* time = find_time_column();
    const Column* const item = find_item_column();
    std::vector<const Column*> values = find_value_columns(time, item);
    if (time == nullptr && values.empty())
      throw InputError("", "has no column of dates, times or quantities; name one with --column");
    const std::string kind = time == nullptr && values.size() == 1 ? kind_of(*values.front()) : "";
    if (kind == "times" || kind == "gaps") {
      time = std::exchange(values, {}).front();
      options_.kind = kind;
    }
    if (time != nullptr) {
      read_times(*time, options_.kind == "gaps");
      choose_periods(values);
    } else if (options_.kind == "times" || options_.kind == "gaps") {
      throw InputError("--kind", "needs --column here, to say which column holds them");
    } else {
      count_periods(table_.lines.size());
    }
    const auto groups = rows_by_item(item, time == nullptr);
    if (time == nullptr) require_periods();
    if (values.empty()) values.push_back(nullptr);
    for (const auto& group : groups) {
      for (const Column* column : values) {
        const std::string& heading = (column != nullptr ? column : time)->name;
        add_item(item == nullptr ? heading : group.first + (values.size() > 1 ? " " + heading : ""),
                 [&] {
                   Entries entries{group.second};
                   for (const std::size_t row : group.second)
                     entries.quantities.push_back(column != nullptr ? table_.number_at(*column, row)
                                                                    : 1);
                   return entries;
                 });
      }
    }
  }

  // With no times, each item's rows are its periods in turn.
  std::map<std::string, std::vector<std::size_t>> rows_by_item(const Column* item, bool untimed) {
    std::map<std::string, std::vector<std::size_t>> groups;
    for (std::size_t row = 0; row < table_.lines.size(); ++row) {
      std::vector<std::size_t>& rows = groups[item != nullptr ? item->cells[row] : ""];
      if (untimed) timeline_.times[row] = static_cast<double>(rows.size());
      rows.push_back(row);
    }
    if (untimed) options_.absent = "missing";
    return groups;
  }

  HistoryOptions options_;
  ColumnTable table_;
  Timeline timeline_;
  std::optional<Periods> periods_;
  bool column_chosen_ = false;  // --column names a column, and not an item within one
  std::vector<std::string> notes_;
  std::vector<History> items_;
};

}  // namespace
}  // namespace detail

std::vector<History> read_histories(const std::filesystem::path& file,
                                    const HistoryOptions& options) {
  return detail::HistoryReader(file, options).read();
}

}  // namespace stockproof
