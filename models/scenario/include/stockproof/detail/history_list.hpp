#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "stockproof/history.hpp"

namespace stockproof::detail {

/// An option for reading a history. The program, scenarios and Python all take their names from it.
struct HistoryKey {
  std::string_view name;
  std::string HistoryOptions::*member;
  std::string_view values;
  std::string_view summary;

  /// "--time-column" for "time_column".
  [[nodiscard]] std::string option() const;
};

std::span<const HistoryKey> history_keys();

enum class Role { kNone, kTime, kItem, kQuantity, kStock };

std::string_view name_of(Role role);

/// How a file was read.
struct Reading {
  std::string file;
  std::string sheet;
  std::vector<std::pair<std::string, Role>> columns;
  bool periods_across = false;
  std::string time_unit;
  std::uint64_t periods = 0;  ///< 0 for events
  std::string first;
  std::string last;
  std::uint64_t rows = 0;
  std::uint64_t items = 0;
  std::vector<std::string> first_items;
  std::map<std::string, std::uint64_t> left_out;  ///< rows, by what they are
  std::vector<std::string> notes;                 ///< on the whole file; each item repeats them
  /// A period's number, or an event's time, as the file's user knows it.
  std::function<std::string(double)> label;

  /// The file, its columns, periods and items, in sentences.
  [[nodiscard]] std::vector<std::string> account() const;
};

/// Each history is made only when asked for, so that memory does not grow with items times periods.
struct HistoryList {
  std::vector<std::string> names;
  std::function<History(std::size_t)> at;  ///< safe from any thread
  std::shared_ptr<const Reading> reading;  ///< empty if they came from no file
};

/// `plan` needs sales by period, and to know when they were cut off by an empty shelf.
struct PlanReading {
  std::string stock_column;  ///< a name, "none", or empty to go by the headings
};

/// Throws InputError.
HistoryList list_histories(const std::filesystem::path& file, const HistoryOptions& options,
                           const std::optional<PlanReading>& for_plan = {});
HistoryList list_of(History history);

/// Empty unless some quantities stand far above the rest.
std::optional<std::string> note_on_outliers(const History& history);
/// Outliers, long gaps, and sales that pile up at a ceiling, in words.
std::vector<std::string> oddities_in(const History& history);

}  // namespace stockproof::detail
