#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "history/headings.hpp"
#include "stockproof/detail/history_list.hpp"

namespace stockproof::detail {

enum class Content { kNothing, kNumbers, kDates, kClock, kMonths, kWeekdays, kMoney, kText };

/// For each row, the number of the group that it is in.
using Codes = std::vector<std::uint32_t>;

/// Each distinct cell is stored, and parsed, once.
struct Column {
  std::string title;  ///< as in the file
  std::string name;   ///< the same, unless another column shares it
  Heading heading;
  Hint hint = Hint::kNone;
  Content content = Content::kNothing;  ///< of most cells that are not blank
  Role role = Role::kNone;
  Codes codes;  ///< places in the next two, where 0 is a blank
  std::vector<std::string> values{""};
  std::vector<double> numbers;  ///< NaN for a value that is none
  std::string doubt;            ///< about a number that could be read two ways

  [[nodiscard]] const std::string& cell(std::size_t row) const { return values[codes[row]]; }
  [[nodiscard]] double number(std::size_t row) const { return numbers[codes[row]]; }
  [[nodiscard]] bool is_missing(std::size_t row) const;
  /// Those of its rows, less any that has none.
  [[nodiscard]] std::vector<double> all_numbers() const;
  [[nodiscard]] bool is_whole() const;
};

struct ColumnTable {
  std::vector<Column> columns;
  std::vector<std::uint32_t> lines;  ///< of each row
  Reading reading;                   ///< so far

  [[nodiscard]] std::size_t rows() const { return lines.size(); }
  [[nodiscard]] std::vector<Column*> columns_where(const std::function<bool(const Column&)>& test);
  /// Null if there is none. Throws InputError, naming the option, if there are several.
  [[nodiscard]] Column* find(const char* option, const std::string& name);
  /// The same, but there must be one.
  [[nodiscard]] Column& named(const char* option, const std::string& name);
  /// NaN for a missing value. Throws InputError for a cell that is no number.
  [[nodiscard]] double number_at(const Column& column, std::size_t row) const;
  [[noreturn]] void refuse_cell(const Column& column, std::size_t row, const char* kind) const;
  /// Counts them as rows of that kind, unless it is empty.
  void leave_out(const std::string& kind, const std::function<bool(std::size_t row)>& test);
};

/// Throws InputError.
ColumnTable read_columns(const std::filesystem::path& file, const HistoryOptions& options);

/// The place of the one with this name, in any letter case unless that leaves several. Throws
/// InputError, naming the option, if the name stands for several.
std::optional<std::size_t> place_of_name(const char* option, const std::string& name,
                                         std::span<const std::string> names);
[[noreturn]] void refuse_name(const char* option, const std::string& name,
                              std::span<const std::string> names);
/// Adds "(column 3)" or the like to each name that is repeated. Returns whether any was.
bool tell_apart(std::vector<std::string>& names,
                const std::function<std::string(std::size_t)>& place);

using Columns = std::vector<Column*>;

/// Keeps those that pass, unless none does.
void prefer(Columns& columns, const std::function<bool(const Column*)>& test);
std::string names_of(std::span<Column* const> columns);

}  // namespace stockproof::detail
