// The times of a table that has no column of dates.

#include <fmt/format.h>

#include "history/dates.hpp"
#include "history/roles.hpp"

namespace stockproof::detail {
namespace {

Timeline rows_by_month(ColumnTable& table, const std::vector<Codes>& items, Column& column) {
  column.role = Role::kTime;
  std::vector<int> months(table.rows());
  for (std::size_t row = 0; row < table.rows(); ++row) {
    months[row] = month_named(column.cell(row));
    if (months[row] == 0) table.refuse_cell(column, row, "month");
  }
  const MonthOrder order(months);
  Timeline timeline{std::vector<double>(table.rows()), false, "month"};
  for (const Codes& rows : items) {
    double time = months.front();
    for (const std::size_t row : rows) timeline.times[row] = time = order.after(time, months[row]);
  }
  return timeline;
}

}  // namespace

Timeline rows_in_turn(ColumnTable& table, const std::vector<Codes>& items,
                      HistoryOptions& options) {
  const Columns months =
      table.columns_where([](const Column& c) { return c.content == Content::kMonths; });
  if (!months.empty()) return rows_by_month(table, items, *months.front());
  const Columns unread = table.columns_where(
      [](const Column& c) { return c.content == Content::kText && c.hint == Hint::kTime; });
  if (!unread.empty())
    table.reading.notes.push_back(
        fmt::format("No dates could be read under {}, so each row of an item counts as one period.",
                    names_of(unread)));
  Timeline timeline{std::vector<double>(table.rows())};
  for (const Codes& rows : items) {
    double time = 0;
    for (const std::size_t row : rows) timeline.times[row] = ++time;
  }
  if (options.absent.empty()) options.absent = "missing";
  return timeline;
}

}  // namespace stockproof::detail
