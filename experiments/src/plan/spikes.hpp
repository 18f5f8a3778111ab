#pragma once

#include <algorithm>
#include <cmath>
#include <optional>

#include "stockproof/detail/demand_law.hpp"

namespace stockproof::detail {

/// Keeps one mistyped or bulk sale from moving a level for weeks. A rise that lasts gets through in
/// a period or two, as each sale raises the limit for the next.
class Spikes {
 public:
  /// What a sale counts for, in a period with this forecast.
  double counted(double units, TotalDemand expected, std::size_t period) {
    constexpr double kTimesLargest = 3;
    constexpr double kDeviations = 10;
    constexpr std::size_t kFewestSales = 8;
    const double limit = std::max(kTimesLargest * largest_,
                                  expected.mean + kDeviations * std::sqrt(expected.variance));
    if (++sales_ > kFewestSales && units > limit) {
      units = limit;
      last_held_ = period;
    }
    largest_ = std::max(largest_, units);
    return units;
  }

  [[nodiscard]] std::size_t sales() const { return sales_; }
  /// The period of the last sale that counted for less than it was.
  [[nodiscard]] std::optional<std::size_t> last_held() const { return last_held_; }

 private:
  double largest_ = 0;
  std::size_t sales_ = 0;
  std::optional<std::size_t> last_held_;
};

}  // namespace stockproof::detail
