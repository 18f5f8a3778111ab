#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace stockproof {

namespace detail {
struct Reading;
}

/// One item's past demand: a quantity for each period, or events at given times.
struct History {
  std::string name;
  std::vector<double> times;       ///< of the events, in order; empty for periods
  std::vector<double> quantities;  ///< of each event or period; NaN where it is missing
  std::string time_unit = "period";
  std::optional<int> first_weekday;  ///< of time 0, from 0 for Monday, if the unit is a day
  std::vector<std::string> notes;    ///< choices made in reading it
  std::string problem;               ///< why it cannot be used; the rest is then empty
  /// The first and last time of the record, where it covers more than this item's own events.
  std::optional<std::pair<double, double>> window;
  std::shared_ptr<const detail::Reading> reading;  ///< of the file that it came from
  std::optional<double> first_day;  ///< of time 0, counted from 1 January 1970, if it is dated
  /// For each period, whether the shelf ran empty. It is empty unless `plan` read a column of
  /// stock.
  std::vector<bool> sold_out;

  [[nodiscard]] bool in_periods() const { return times.empty(); }
};

/// How to read a history. Whatever is empty is worked out from the file.
/// docs/reference/histories.md has the values.
struct HistoryOptions {
  std::string column;  ///< one item, or the column of event times
  std::string time_column;
  std::string item_column;  ///< one name, several with commas between, or "none"
  std::string kind;
  std::string layout;
  std::string absent;
  std::string date_order;
  std::string decimal;
  std::string quantity_column;  ///< or "none", for one unit in each row
  std::string sheet;
  std::string encoding;
};

/// Every item in a table, or the one named. Throws InputError.
std::vector<History> read_histories(const std::filesystem::path& file,
                                    const HistoryOptions& options = {});

/// The times may be in any order, and each size is 1 if none are given. Throws InputError.
History history_of_events(std::vector<double> times, std::vector<double> sizes = {});
/// A negative quantity is a return, which counts as 0 with a note. Throws InputError.
History history_of_periods(std::vector<double> quantities);

}  // namespace stockproof
