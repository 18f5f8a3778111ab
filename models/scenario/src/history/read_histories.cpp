// From a table whose columns have their roles to the history of each item.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <set>
#include <utility>

#include "history/roles.hpp"
#include "history/spelling.hpp"
#include "history/stock_column.hpp"
#include "history/stray_rows.hpp"
#include "stockproof/detail/names.hpp"
#include "stockproof/errors.hpp"

namespace stockproof {
namespace detail {
namespace {

void standardise(const char* option, std::string& value,
                 const std::vector<std::string_view>& choices) {
  if (value.empty()) return;
  const std::optional<std::size_t> index = find_name(value, choices);
  if (!index) throw InputError(option, unknown_name("value", value, choices));
  value = choices[*index];
}

class HistoryFile {
 public:
  HistoryFile(const std::filesystem::path& file, HistoryOptions options,
              std::optional<PlanReading> for_plan)
      : options_(std::move(options)), for_plan_(std::move(for_plan)) {
    standardise("--kind", options_.kind, {"times", "gaps", "periods"});
    standardise("--layout", options_.layout, {"columns", "rows"});
    standardise("--absent", options_.absent, {"zero", "missing"});
    standardise("--date-order", options_.date_order, {"dmy", "mdy"});
    table_ = read_columns(file, options_);
    leave_out_totals(table_);
    across_ = find_periods_across(table_, options_);
    across_ ? read_items_in_rows(*across_) : read_items_in_columns();
    count_returns();
    note_names_alike();
    describe();
  }

  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }
  [[nodiscard]] const std::shared_ptr<const Reading>& reading() const { return reading_; }
  /// Whether --column names a column, and not an item within one.
  [[nodiscard]] bool column_chosen() const { return column_chosen_; }

  [[nodiscard]] History history(std::size_t index) const {
    History found;
    try {
      const Entries entries = entries_of(items_[index]);
      found = periods_ ? over_periods(*periods_, entries, options_.absent)
                       : events_.value().history_of(entries);
      if (periods_ && !sold_out_.empty()) {
        found.sold_out.resize(found.quantities.size());
        for (const std::size_t row : entries.places) {
          if (sold_out_[row]) found.sold_out[periods_->index[row]] = true;
        }
      }
    } catch (const InputError& error) {
      found.problem = error.what();
    }
    found.name = names_[index];
    found.notes.insert(found.notes.begin(), reading_->notes.begin(), reading_->notes.end());
    found.reading = reading_;
    return found;
  }

 private:
  struct Item {
    std::size_t group = 0;           // of rows
    const Column* column = nullptr;  // none if each row is one unit, or periods run across
  };

  [[nodiscard]] Entries entries_of(const Item& item) const {
    Entries entries;
    for (const std::size_t row : groups_[item.group]) {
      if (across_) {
        const std::size_t first =
            across_->year_of_row.empty() ? 0 : across_->year_of_row[row] * across_->columns.size();
        for (std::size_t i = 0; i < across_->columns.size(); ++i) {
          entries.places.push_back(first + i);
          entries.quantities.push_back(table_.number_at(*across_->columns[i], row));
        }
        continue;
      }
      entries.places.push_back(row);
      entries.quantities.push_back(credited_[row]           ? -1
                                   : item.column != nullptr ? table_.number_at(*item.column, row)
                                                            : 1);
    }
    if (item.column != nullptr && mostly_negative_.contains(item.column))
      throw InputError(
          "",
          fmt::format(
              "most values under {} are negative, too many for returns; if those are the sales, "
              "change their sign, and take out the other rows",
              in_quotes(item.column->name)));
    return entries;
  }

  void group_rows(const Groups& groups) {
    groups_.resize(groups.count);
    std::vector<std::size_t> sizes(groups.count);
    for (const std::uint32_t group : groups.codes) ++sizes[group];
    for (std::size_t group = 0; group < groups.count; ++group) groups_[group].reserve(sizes[group]);
    for (std::uint32_t row = 0; row < table_.rows(); ++row)
      groups_[groups.codes[row]].push_back(row);
  }

  void require_periods(const Timeline& timeline) {
    periods_ = periods_of(timeline);
    if (!periods_ && timeline.dated) periods_ = periods_of(timeline.by_day());
    if (!periods_)
      throw InputError("", "the periods are not evenly spaced; for events, give --kind times");
  }

  // The last row, with no name, may add up the others.
  void leave_out_unnamed_total(const Columns& periods) {
    const std::size_t last = table_.rows() - 1;
    const bool adds_up =
        last > 1 && std::ranges::all_of(table_.columns, [&](const Column& c) {
          if (std::ranges::count(periods, &c) == 0)
            return c.content != Content::kText || c.codes[last] == 0;
          const std::vector<double> numbers = c.all_numbers();
          return std::abs(std::reduce(numbers.begin(), numbers.end()) - 2 * c.number(last)) < 1e-6;
        });
    if (adds_up && table_.columns.front().codes[last] == 0)
      table_.leave_out("totals", [&](std::size_t row) { return row == last; });
  }

  void read_items_in_rows(PeriodsAcross& across) {
    if (for_plan_ && !for_plan_->stock_column.empty() &&
        fold_name(for_plan_->stock_column) != "none")
      throw InputError(
          "--stock-column",
          "needs a row for each item and period, and this table has periods across the top");
    if (across.year_of_row.empty()) {
      table_.leave_out("", [&](std::size_t row) {
        return std::ranges::all_of(table_.columns,
                                   [&](const Column& c) { return c.codes[row] == 0; });
      });
      leave_out_unnamed_total(across.columns);
    }
    require_periods(across.timeline);
    const ItemKeys keys = find_row_labels(table_, options_, across.year_of_row);
    const bool adds_rows = !options_.item_column.empty() || !across.year_of_row.empty();
    Groups each_row{Codes(table_.rows()), table_.rows()};
    std::iota(each_row.codes.begin(), each_row.codes.end(), 0);
    group_rows(adds_rows ? keys.items : each_row);
    for (const Codes& rows : groups_) {
      items_.push_back({items_.size()});
      names_.push_back(!keys.columns.empty() ? keys.name_at(rows.front())
                       : adds_rows           ? "all"
                                             : fmt::format("row {}", rows.front() + 1));
    }
    if (tell_apart(names_, [&](std::size_t i) {
          return fmt::format("line {}", table_.lines[groups_[i].front()]);
        }))
      table_.reading.notes.emplace_back(
          "Rows that share a name were kept apart; --item-column adds them up.");
  }

  // Empty if the options leave it open.
  std::optional<Columns> given_quantities() {
    Column* const chosen = table_.find("--column", options_.column);
    column_chosen_ = chosen != nullptr && options_.quantity_column.empty() &&
                     (chosen->role == Role::kTime || chosen->content != Content::kText);
    if (column_chosen_ && chosen->role == Role::kTime) return Columns();
    const std::string& name = options_.quantity_column;
    if (!column_chosen_ && name.empty()) return std::nullopt;
    if (!column_chosen_ && fold_name(name) == "none" &&
        table_.find("--quantity-column", name) == nullptr)
      return Columns();
    Column& column = column_chosen_ ? *chosen : table_.named("--quantity-column", name);
    column.role = Role::kQuantity;
    return std::vector{&column};
  }

  // A shop's nights would spoil any model of the gaps between sales, and it orders by the day.
  void choose_periods(const Timeline& timeline, bool has_items) {
    constexpr double kDaysToCount = 7;
    if (options_.kind == "periods") return require_periods(timeline);
    if (!options_.kind.empty()) return;
    periods_ = periods_of(timeline);
    constexpr double kQuarterHour = 0.99 / 96;
    if (!timeline.dated || (periods_ && periods_->days >= kQuarterHour)) return;
    const auto [first, last] = std::ranges::minmax(timeline.by_day().times);
    if (last - first < 2 || !(for_plan_ || timeline.keeps_opening_hours() ||
                              (has_items && last - first + 1 >= kDaysToCount)))
      return;
    periods_ = periods_of(timeline.by_day());
    table_.reading.notes.emplace_back(
        std::string("The times of day were set aside, and sales counted by day") +
        (for_plan_ ? "." : "; --kind times reads each as an event."));
  }

  static Codes days_of(const Timeline& timeline) {
    const std::vector<double> days =
        timeline.dated ? timeline.by_day().times : std::vector<double>();
    Codes codes(days.size());
    std::ranges::transform(days, codes.begin(),
                           [first = days.empty() ? 0 : std::ranges::min(days)](double day) {
                             return static_cast<std::uint32_t>(day - first);
                           });
    return codes;
  }

  void read_items_in_columns() {
    std::optional<Timeline> timeline = find_times(table_, options_);
    const std::optional<Columns> given = given_quantities();
    std::optional<StockColumn> stock;
    if (for_plan_) stock.emplace(table_, for_plan_->stock_column);
    credited_ = credit_notes_in(table_);
    const bool has_labels = std::ranges::any_of(table_.columns, [](const Column& c) {
      return c.role == Role::kNone &&
             (c.hint == Hint::kItem || (c.content == Content::kText && c.hint != Hint::kOther));
    });
    if (timeline) choose_periods(*timeline, has_labels);
    const Codes days = timeline && !periods_ ? days_of(*timeline) : Codes();
    const RowTimes times =
        periods_ ? RowTimes{periods_->index, false, 10 * periods_->listed >= 7 * periods_->count}
                 : RowTimes{days, timeline.has_value()};
    // Dates that many rows share cannot be events, and would take much memory in a large table.
    const bool is_settled =
        periods_ && timeline->dated && 20 * periods_->listed <= 19 * table_.rows();
    if (is_settled) timeline->times = std::vector<double>();
    const ItemKeys keys = find_item_keys(table_, times, options_);
    Columns quantities = given ? *given : find_quantities(table_, times, keys);
    if (stock) sold_out_ = stock->rows_sold_out(keys, quantities);
    group_rows(keys.items);
    // Bare times are events, unless many share a date, as their gaps are then unknown.
    if (periods_ && !is_settled && !for_plan_ && quantities.empty() && options_.kind.empty() &&
        (!timeline->dated || keys.columns.empty()))
      periods_.reset();
    if (!timeline) require_periods(rows_in_turn(table_, groups_, options_));
    if (!periods_) events_.emplace(timeline.value());
    if (quantities.empty()) quantities.push_back(nullptr);
    list_items(keys, quantities);
  }

  void list_items(const ItemKeys& keys, const Columns& quantities) {
    const Columns times =
        table_.columns_where([](const Column& c) { return c.role == Role::kTime; });
    std::multimap<std::string, std::size_t> by_name;
    for (std::size_t group = 0; group < groups_.size(); ++group) {
      const bool only_returned =
          keys.is_log && groups_.size() > 1 &&
          std::ranges::all_of(groups_[group], [&](std::size_t row) {
            return credited_[row] || (quantities.size() == 1 && quantities.front() != nullptr &&
                                      quantities.front()->number(row) < 0);
          });
      if (!only_returned) by_name.emplace(keys.name_at(groups_[group].front()), group);
    }
    for (const auto& [name, group] : by_name) {
      for (const Column* column : quantities) {
        const std::string& heading = (column != nullptr ? column : times.at(0))->name;
        names_.push_back(name.empty()            ? heading
                         : quantities.size() > 1 ? fmt::format("{} {}", name, heading)
                                                 : name);
        items_.push_back({group, column});
      }
    }
  }

  void count_returns() {
    const Columns quantities =
        table_.columns_where([](const Column& c) { return c.role == Role::kQuantity; });
    std::uint64_t returns = std::count(credited_.begin(), credited_.end(), true);
    for (const Column* column : quantities) {
      std::size_t negative = 0;
      std::size_t positive = 0;
      for (std::size_t row = 0; row < table_.rows(); ++row) {
        negative += column->number(row) < 0 && (across_ || !credited_[row]) ? 1 : 0;
        positive += column->number(row) > 0 ? 1 : 0;
      }
      returns += negative;
      if (negative > std::max<std::size_t>(positive, 2)) mostly_negative_.insert(column);
    }
    if (returns > 0) table_.reading.left_out["returns or credit notes"] = returns;
  }

  // Whether 85123a is 85123A only the user can say.
  void note_names_alike() {
    std::map<std::string, const std::string*> known;
    std::vector<std::string> pairs;
    for (const std::string& name : names_) {
      const auto [entry, is_new] = known.try_emplace(loose_spelling(name), &name);
      if (!is_new) pairs.push_back(in_quotes(*entry->second) + " beside " + in_quotes(name));
    }
    if (pairs.empty()) return;
    table_.reading.notes.push_back(fmt::format(
        "Some names are nearly the same, and were kept apart: {}. To join them, spell them alike.",
        short_list(pairs, 3)));
  }

  void describe() {
    constexpr std::size_t kItemsNamed = 5;
    Reading& reading = table_.reading;
    for (const Column& column : table_.columns)
      reading.columns.emplace_back(column.name, column.role);
    reading.periods_across = across_.has_value();
    reading.periods = periods_ ? periods_->count : 0;
    reading.time_unit = periods_ ? periods_->unit : events_.value().unit;
    reading.label = periods_ ? periods_->label : events_.value().label;
    reading.first = reading.label(periods_ ? 0 : events_.value().window.first);
    reading.last = reading.label(periods_ ? static_cast<double>(periods_->count - 1)
                                          : events_.value().window.second);
    reading.items = names_.size();
    reading.first_items.assign(
        names_.begin(), names_.begin() + std::min<std::ptrdiff_t>(kItemsNamed, std::ssize(names_)));
    std::vector<std::string> left_out;
    for (const auto& [kind, rows] : reading.left_out)
      left_out.push_back(fmt::format("{} of {}", counted(rows, "row"), kind));
    if (!left_out.empty())
      reading.notes.insert(reading.notes.begin(),
                           fmt::format("Left out: {}.", fmt::join(left_out, "; ")));
    if (std::string gap = periods_ ? periods_->note_on_gap(options_.absent) : ""; !gap.empty())
      reading.notes.push_back(std::move(gap));
    reading_ = std::make_shared<const Reading>(std::move(reading));
  }

  HistoryOptions options_;
  std::optional<PlanReading> for_plan_;
  ColumnTable table_;
  std::optional<PeriodsAcross> across_;
  std::optional<Periods> periods_;
  std::optional<EventClock> events_;  // if there are no periods
  std::vector<bool> credited_;        // by row
  std::vector<bool> sold_out_;        // by row, or empty
  std::set<const Column*> mostly_negative_;
  std::vector<Codes> groups_;  // of rows
  std::vector<Item> items_;
  std::vector<std::string> names_;
  bool column_chosen_ = false;
  std::shared_ptr<const Reading> reading_;
};

}  // namespace

HistoryList list_of(History history) {
  const auto shared = std::make_shared<const History>(std::move(history));
  return {{shared->name}, [shared](std::size_t /*index*/) { return *shared; }, shared->reading};
}

HistoryList list_histories(const std::filesystem::path& file, const HistoryOptions& options,
                           const std::optional<PlanReading>& for_plan) {
  const auto source = std::make_shared<const HistoryFile>(file, options, for_plan);
  HistoryList list{source->names(), [source](std::size_t index) { return source->history(index); },
                   source->reading()};
  if (!options.column.empty() && !source->column_chosen()) {
    const std::optional<std::size_t> place = place_of_name("--column", options.column, list.names);
    if (!place) refuse_name("--column", options.column, list.names);
    list = list_of(list.at(*place));
  }
  if (list.names.empty()) throw InputError("", "has no rows of data");
  if (const std::string problem = list.names.size() == 1 ? list.at(0).problem : "";
      !problem.empty())
    throw InputError("", problem);
  return list;
}

}  // namespace detail

std::vector<History> read_histories(const std::filesystem::path& file,
                                    const HistoryOptions& options) {
  const detail::HistoryList list = detail::list_histories(file, options);
  std::vector<History> histories;
  histories.reserve(list.names.size());
  for (std::size_t i = 0; i < list.names.size(); ++i) histories.push_back(list.at(i));
  return histories;
}

}  // namespace stockproof
