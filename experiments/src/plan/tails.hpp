#pragma once

#include <array>

#include "stockproof/detail/demand_law.hpp"

namespace stockproof::detail {

/// Sets the shortages that forecasts expected beside those that came. A negative binomial has too
/// light a tail for sales with promotions or bulk orders, even if its variance is right.
class Tails {
 public:
  /// What one review expected, up to the last period of its cover and up to its end.
  struct Claim {
    TotalDemand before;
    TotalDemand all;
    double level = 0;
  };

  /// `last` is the part of the demand that came in the last period.
  void add(const Claim& claim, double demand, double last);
  /// By one period.
  void fade();
  /// The factor on the variances that would have made the two equal, as of the last `fade`.
  [[nodiscard]] double widening() const { return widening_; }

 private:
  static constexpr std::array<double, 4> kFactors{0.5, 1, 2, 4};

  std::array<double, kFactors.size()> expected_{};
  double seen_ = 0;
  double squares_ = 0;  // of the shortages
  double deviations_ = 0;
  double variances_ = 0;
  double widening_ = 1;
};

}  // namespace stockproof::detail
