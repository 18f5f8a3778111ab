#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "stockproof/history.hpp"

namespace stockproof::detail {

/// When each row, or column, of a table happened.
struct Timeline {
  std::vector<double> times;    ///< on the local clock
  bool dated = false;           ///< the times are days since 1970
  std::string unit;             ///< empty if unknown
  std::vector<double> offsets;  ///< from UTC; empty if there are none

  /// On a clock that does not jump with the seasons.
  [[nodiscard]] Timeline universal() const;
  [[nodiscard]] Timeline by_day() const;
  /// Whether no time falls in some quarter of the clock, as while a shop is shut.
  [[nodiscard]] bool keeps_opening_hours() const;
};

/// Evenly spaced periods that a timeline's times fall on.
struct Periods {
  std::vector<std::uint32_t> index;  ///< for each time
  std::size_t count = 0;
  std::size_t listed = 0;  ///< those that some time falls on
  std::string unit;
  std::optional<int> first_weekday;
  std::optional<double> first_day;
  double days = 0;  ///< roughly in each, if they are dated
  std::function<std::string(double period)> label;
  /// From the first of these periods to before the second, the file has no row at all.
  std::pair<std::size_t, std::size_t> longest_gap;

  /// So long that it is surely a hole in the record, and not a time of no sales.
  [[nodiscard]] bool has_hole() const;
  /// Empty unless that gap is too long for chance.
  [[nodiscard]] std::string note_on_gap(const std::string& absent) const;
};

/// Empty if the times are irregular. Throws InputError for a date that is far from all the rest.
std::optional<Periods> periods_of(const Timeline& timeline);

/// One item's quantities, with the place of each in the timeline.
struct Entries {
  std::vector<std::size_t> places;
  std::vector<double> quantities;
};

/// `absent` is "zero", "missing" or empty. Throws InputError.
History over_periods(const Periods& periods, const Entries& entries, const std::string& absent);

/// What all the events of a file share.
struct EventClock {
  explicit EventClock(const Timeline& timeline);

  /// Throws InputError.
  [[nodiscard]] History history_of(const Entries& entries) const;

  std::vector<double> times;  ///< from the start of the first day, if dated
  std::pair<double, double> window;
  std::string unit;
  std::optional<int> first_weekday;
  std::optional<double> first_day;
  std::function<std::string(double time)> label;
};

}  // namespace stockproof::detail
