#pragma once

#include <array>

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

/// The share of an item's losses that is kept from one period to the next.
constexpr double kLossesKept = 0.993;

}  // namespace stockproof::detail
