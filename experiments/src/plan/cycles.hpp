#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "stockproof/history.hpp"
#include "stockproof/scenario.hpp"

namespace stockproof::detail {

/// The seasons that a history's unit of time allows: a short cycle, such as the week, within a long
/// one, such as the year. Periods are counted from the start of the history.
class Cycles {
 public:
  /// It knows the place of this many periods.
  Cycles(const History& history, std::size_t periods);

  struct Shape {
    std::string_view unit;
    std::size_t short_length = 1;
    std::string_view short_name;
    std::size_t long_length = 0;  ///< in periods; 0 if there is no long cycle
    std::size_t places = 1;       ///< in the long cycle
    std::string_view long_name;
    std::size_t refit_gap = 1;  ///< the periods between estimates of the long cycle
    double reach = 0;           ///< the places over which those are smoothed
  };

  [[nodiscard]] const Shape& shape() const { return shape_; }
  [[nodiscard]] std::size_t place(std::size_t period) const { return places_[period]; }
  /// How many periods count as "of late".
  [[nodiscard]] std::size_t recent_periods() const {
    return std::max<std::size_t>(4 * shape_.short_length, 6);
  }
  /// Empty if the history has no dates.
  [[nodiscard]] std::optional<StartDate> date_of(std::size_t period) const;
  /// The period with the same date a year earlier, in a dated history of days.
  [[nodiscard]] std::optional<std::size_t> a_year_before(std::size_t period) const;
  /// Whether it is Christmas or New Year's Day.
  [[nodiscard]] bool is_common_holiday(std::size_t period) const;

 private:
  Shape shape_;
  std::optional<StartDate> start_;
  std::vector<std::uint8_t> places_;
};

}  // namespace stockproof::detail
