#pragma once

#include <filesystem>
#include <istream>
#include <memory>
#include <optional>
#include <string>

#include "reader/text.hpp"
#include "stockproof/detail/csv_reader.hpp"

namespace stockproof::detail {

/// The records of a delimited file, in whatever encoding it has.
class Records {
 public:
  explicit Records(const std::filesystem::path& file);

  void restart(char delimiter);
  /// Skips those with nothing in them.
  std::optional<CsvRow> next();

  [[nodiscard]] char delimiter() const { return delimiter_; }

 private:
  std::string read_block();
  [[nodiscard]] bool is_valid_throughout();
  std::optional<char> next_byte();

  std::unique_ptr<std::istream> in_;
  Encoding encoding_{};
  std::optional<Decoder> decoder_;
  std::string text_;
  std::size_t at_ = 0;
  std::uint64_t line_ = 1;
  char last_ = 0;
  char delimiter_ = ',';
};

}  // namespace stockproof::detail
