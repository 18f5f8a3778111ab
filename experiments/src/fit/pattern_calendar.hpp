#pragma once

#include <optional>
#include <string>
#include <vector>

#include "fit/pattern_means.hpp"
#include "stockproof/history.hpp"
#include "stockproof/scenario.hpp"

namespace stockproof::detail {

/// One cycle of the calendar that demand may follow, or one within another.
struct CalendarPattern {
  std::string name;
  PlacesInCycle inner;
  PlacesInCycle outer;
  double length = 1;                     ///< of each entry
  std::optional<StartDate> first_entry;  ///< if the history has dates
  bool repeats = false;                  ///< the history shows it beyond chance

  [[nodiscard]] std::size_t entry_of(std::size_t period) const {
    return outer.at(period) * inner.count + inner.at(period);
  }
};

/// Those that suit the history's unit of time, and that it covers at least once. Events have only
/// the weekdays, with no places.
std::vector<CalendarPattern> calendar_patterns(const History& history);

}  // namespace stockproof::detail
