#pragma once

#include <optional>
#include <string>
#include <vector>

#include "stockproof/history.hpp"

namespace stockproof::detail {

/// When each row, or column, of a table happened.
struct Timeline {
  std::vector<double> times;
  bool dated = false;  ///< the times are days since 1970
  std::string unit;    ///< empty if unknown
};

/// Evenly spaced periods that a timeline's times fall on.
struct Periods {
  std::vector<std::size_t> index;  ///< for each time
  std::size_t count = 0;
  std::size_t listed = 0;  ///< those that some time falls on
  std::string unit;
  std::optional<int> first_weekday;
};

/// Empty if the times are irregular.
std::optional<Periods> periods_of(const Timeline& timeline);

/// One item's quantities, with the place of each in the timeline.
struct Entries {
  std::vector<std::size_t> rows;
  std::vector<double> quantities;
};

/// `absent` is "zero", "missing" or empty. Both throw InputError.
History over_periods(const Periods& periods, const Entries& entries, const std::string& absent);
History as_events(const Timeline& timeline, const Entries& entries);

}  // namespace stockproof::detail
