#pragma once

// Which of a table's columns are times, items and quantities. docs/reference/histories.md has the
// rules. Each function marks the roles that it gives, and throws InputError where two readings are
// plausible.

#include <optional>
#include <vector>

#include "history/columns.hpp"
#include "history/patterns.hpp"
#include "history/timeline.hpp"

namespace stockproof::detail {

/// A table with an item in each row and a period in each column.
struct PeriodsAcross {
  Columns columns;
  Timeline timeline;  ///< for each of them and, if rows are years, for each year in turn
  Codes year_of_row;  ///< empty unless rows are years
};

std::optional<PeriodsAcross> find_periods_across(ColumnTable& table, const HistoryOptions& options);

/// The time of each row, or nothing if no column gives it. Rows with no time are left out. It may
/// settle `options.kind`.
std::optional<Timeline> find_times(ColumnTable& table, HistoryOptions& options);

/// With no times, each item's rows are its periods in turn, or the months that they name. It may
/// settle `options.absent`.
Timeline rows_in_turn(ColumnTable& table, const std::vector<Codes>& items, HistoryOptions& options);

/// What is known of the rows when their items and quantities are sought.
struct RowTimes {
  /// Each row's period, or the day of its event, counted from the first. Empty if neither.
  std::span<const std::uint32_t> slots;
  bool are_events = false;
  bool fill_periods = false;  ///< most periods have a row
};

struct ItemKeys {
  Columns columns;
  Groups items;
  bool is_log = false;  ///< an item often has several rows in a period

  /// "north / bread".
  [[nodiscard]] std::string name_at(std::size_t row) const;
};

ItemKeys find_item_keys(ColumnTable& table, const RowTimes& times, const HistoryOptions& options);
/// Just enough columns to tell the rows apart.
ItemKeys find_row_labels(ColumnTable& table, const HistoryOptions& options,
                         const Codes& year_of_row);

/// Empty if each row is one unit.
Columns find_quantities(ColumnTable& table, const RowTimes& times, const ItemKeys& keys);

}  // namespace stockproof::detail
