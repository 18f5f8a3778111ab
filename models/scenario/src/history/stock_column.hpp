#pragma once

#include <optional>
#include <string>
#include <vector>

#include "history/roles.hpp"

namespace stockproof::detail {

/// A column that shows when an item sold out: a flag, or the stock at the start or the end of a
/// period.
class StockColumn {
 public:
  /// Takes the column before it can be mistaken for a quantity. Throws InputError.
  StockColumn(ColumnTable& table, const std::string& name);

  /// For each row, whether the shelf ran empty. It is empty if the table does not show that.
  std::vector<bool> rows_sold_out(const ItemKeys& keys, const Columns& quantities);

 private:
  enum class Kind { kFlag, kClosing, kOpening, kEither };

  static std::optional<Kind> kind_under(const std::string& heading);

  ColumnTable& table_;
  bool is_named_;
  Column* column_ = nullptr;
};

}  // namespace stockproof::detail
