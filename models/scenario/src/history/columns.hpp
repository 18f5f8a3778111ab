#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "history/timeline.hpp"

namespace stockproof::detail {

enum class Content { kNothing, kNumbers, kDates, kText };

/// What a column's name suggests.
enum class Hint { kNone, kTime, kPeriod, kQuantity, kGap, kItem, kOther };

struct Column {
  std::string name;
  Hint hint = Hint::kNone;
  Content content = Content::kNothing;  ///< of most cells that are not blank
  std::vector<std::string> cells;
  std::vector<double> numbers;  ///< NaN for a cell that holds none

  /// 1, 2, 3, ... from any start, in any order.
  [[nodiscard]] bool counts_rows() const;
};

struct ColumnTable {
  std::vector<Column> columns;
  std::vector<std::uint64_t> lines;  ///< of each row

  /// NaN for a blank. Throws InputError for a cell that is no number.
  [[nodiscard]] double number_at(const Column& column, std::size_t row) const;
  void drop_rows(const std::vector<bool>& unwanted);
};

/// Less any row of totals. Throws InputError.
ColumnTable read_columns(const std::filesystem::path& file, const std::string& decimal);

/// Throws InputError for a cell that is no time.
Timeline timeline_of(const ColumnTable& table, const Column& column, const std::string& date_order);

}  // namespace stockproof::detail
