#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace stockproof::detail {

struct CsvRow {
  std::uint64_t line = 0;
  std::vector<std::string> cells;  ///< trimmed, and empty where a value is missing
};

/// Which of "1,234" and "1.234" has decimals, by what a table's other cells show.
class NumberStyle {
 public:
  /// `decimal` is "point", "comma", or empty to go by the cells.
  NumberStyle(char delimiter, const std::string& decimal);

  void observe(std::string_view cell);
  /// The number with a decimal point and no grouping, or nothing if the cell is no number. Throws
  /// InputError if it could be read both ways.
  [[nodiscard]] std::optional<std::string> plain(std::string_view cell, std::uint64_t line) const;

 private:
  char delimiter_;
  bool given_;
  bool point_ = false;
  bool comma_ = false;
};

class Records;

/// A table as people save it: docs/csv.md says what that covers. Its memory does not depend on the
/// number of rows, unless it comes from a pipe. Throws InputError.
class CsvReader {
 public:
  using HeaderTest = std::function<bool(const std::vector<std::string>& cells)>;

  /// The header is the first row that passes `is_header` or, failing that, that looks like one.
  CsvReader(const std::filesystem::path& file, const std::string& decimal,
            const HeaderTest& is_header = {});
  CsvReader(CsvReader&&) noexcept;
  ~CsvReader();

  /// "column 1" and so on where the file has no names.
  [[nodiscard]] const std::vector<std::string>& header() const { return header_; }
  [[nodiscard]] std::uint64_t row_count() const { return row_count_; }
  [[nodiscard]] const NumberStyle& numbers() const { return numbers_; }

  /// The next row that is not blank. It has more cells than the header only if they hold something.
  std::optional<CsvRow> next();
  void rewind();

 private:
  std::unique_ptr<Records> records_;
  std::vector<std::string> header_;
  std::uint64_t first_line_ = 0;  // of the data
  std::uint64_t row_count_ = 0;
  NumberStyle numbers_;
};

/// What is wrong with a row that has more cells than the header.
std::string describe_overflow(const CsvRow& row, std::size_t columns);

/// One record of a CSV file that stockproof wrote.
std::vector<std::string> split_record(std::string_view record);

/// A cell that a spreadsheet shows as this text, and does not run as a formula.
std::string text_cell(std::string_view text);

}  // namespace stockproof::detail
