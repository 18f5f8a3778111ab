#pragma once

#include <array>
#include <cmath>

#include "plan/forecast.hpp"
#include "plan/lessons.hpp"
#include "plan/quantile_loss.hpp"

namespace stockproof::detail {

/// The variance of an item's demand over its cover, from the errors of earlier forecasts, and the
/// margin by which its levels would best have been moved.
class Spreads {
 public:
  Spreads(const Cover& cover, const QuantileLoss& loss) : cover_(cover), loss_(loss) {}

  /// What was forecast at one review, which is kept until the demand is known.
  struct Claim {
    double mean = 0;
    double variance = 0;
    double margin = 0;
    bool is_slow = false;
    std::array<double, 3> scales{};
    std::array<double, kSpreadRules> variances{};
    std::array<double, kMarginRules> levels{};
  };

  /// `prior` is the variance before any such errors, and `sold` the demand of the last period.
  Claim forecast(double mean, double prior, bool is_slow, double sold,
                 const Lessons::Class& lessons);
  /// `hidden` is the variance of a demand that is not known exactly.
  void learn(const Claim& claim, double demand, double hidden, Lessons::Class* taught);

 private:
  [[nodiscard]] double variance_by(std::size_t rule, const Claim& claim) const;
  void choose_margin(double sold, const Lessons::Class& lessons, Claim& claim);

  const Cover& cover_;
  const QuantileLoss& loss_;
  std::array<Ratio, kSpreadRules> errors_{};
  std::array<double, 3> counts_{};  // by memory
  Ratio squares_;
  std::array<double, kMarginRules> positions_{};  // that each margin would have led to
  Losses<kSpreadRules> losses_;
  Losses<kMarginRules> margin_losses_;
};

/// An error counts for at most five standard deviations.
inline double held_in(double square, double variance) {
  constexpr double kMostSquares = 25;
  return std::min(square, kMostSquares * (variance + 1));
}

/// An item's own variance, from `count` errors, with a prior that is worth `weight` of them. A few
/// errors of 0 do not show that there will be no others.
inline double drawn_towards(double prior, double own, double count, double weight, bool is_slow) {
  const double share = count / (count + weight);
  if (is_slow) return std::lerp(prior, own, share);
  return prior * std::pow(std::max(own / prior, std::pow(1 + count, -2)), share);
}

/// The share of an item's losses that is kept from one period to the next.
constexpr double kLossesKept = 0.993;

}  // namespace stockproof::detail
