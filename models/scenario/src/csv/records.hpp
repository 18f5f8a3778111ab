#pragma once

#include <filesystem>
#include <istream>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "csv/aligned.hpp"
#include "reader/text.hpp"
#include "stockproof/detail/csv_reader.hpp"

namespace stockproof::detail {

/// In place of a delimiter.
constexpr char kOneColumn = '\0';

RowKind kind_of_row(const std::vector<std::string>& cells);

/// The records of a text file, in whatever encoding it has, or of a worksheet.
class Records {
 public:
  Records(const std::filesystem::path& file, const TableOptions& options);

  void restart(char delimiter);
  std::optional<CsvRow> next();
  /// The first lines that hold data, as they stand.
  std::vector<std::string> first_lines(std::size_t count);
  /// From now on lines are split by this, and not at a delimiter.
  void align(Alignment alignment) { alignment_ = std::move(alignment); }

  [[nodiscard]] char delimiter() const { return delimiter_; }
  [[nodiscard]] const std::string& sheet() const { return sheet_; }
  [[nodiscard]] const std::vector<std::string>& notes() const { return notes_; }

 private:
  void open_workbook(const std::string& sheet);
  void settle_encoding(const std::string& given);
  std::string read_block();
  /// How many letters are outside ASCII, or nothing if the text is not valid.
  std::optional<std::size_t> check_text();
  std::optional<char> next_byte();
  std::optional<std::string> next_line();
  /// False, with nothing read, unless a whole line with no quote is at hand.
  bool read_plain_line(CsvRow& row);

  std::string sheet_;
  std::vector<std::string> notes_;
  std::optional<Alignment> alignment_;
  bool forgiving_ = false;
  std::unique_ptr<std::istream> in_;
  Encoding encoding_{};
  std::optional<Decoder> decoder_;
  std::string text_;
  std::size_t at_ = 0;
  std::uint64_t line_ = 1;
  std::size_t last_width_ = 0;
  char last_ = 0;
  char delimiter_ = ',';
};

}  // namespace stockproof::detail
