#include "plan/tails.hpp"

#include <algorithm>
#include <cmath>

namespace stockproof::detail {

// Each period is weighed by its demand, as in a promised fill rate.
void Tails::add(const Claim& claim, double demand, double last) {
  constexpr double kMostDeviations = 30;
  const double mean = claim.all.mean - claim.before.mean;
  if (mean < 1e-9) return;
  const double deviation = std::sqrt(claim.all.variance + 0.5);
  last = std::min(last, mean + kMostDeviations * deviation);
  const auto excess = [&](TotalDemand total, double factor) {
    return total.mean > 0 ? DemandLaw({total.mean, factor * total.variance}).excess(claim.level)
                          : 0;
  };
  for (std::size_t i = 0; i < kFactors.size() && last > 0; ++i)
    expected_[i] +=
        last *
        std::clamp((excess(claim.all, kFactors[i]) - excess(claim.before, kFactors[i])) / mean, 0.0,
                   1.0);
  const double shortage = std::clamp(demand - claim.level, 0.0, last);
  seen_ += shortage;
  squares_ += shortage * shortage;
  deviations_ += deviation;
  variances_ += deviation * deviation;
}

void Tails::fade() {
  constexpr double kKept = 0.96;
  constexpr double kForecastsInPrior = 100;
  constexpr double kShortagesInPrior = 10;
  for (double& sum : expected_) sum *= kKept;
  seen_ *= kKept;
  squares_ *= kKept * kKept;
  deviations_ *= kKept;
  variances_ *= kKept * kKept;
  if (expected_[1] < 1e-9 || seen_ < 1e-9) return;
  // A few large items count as only a few forecasts, and a few large shortages likewise.
  const double prior = std::max(kForecastsInPrior * variances_ / (deviations_ * deviations_),
                                kShortagesInPrior * squares_ / (seen_ * seen_));
  const double target = expected_[1] * std::pow(seen_ / expected_[1], 1 / (1 + prior));
  std::size_t above = 1;
  while (above + 1 < kFactors.size() && expected_[above] < target) ++above;
  const double rise = expected_[above] - expected_[above - 1];
  widening_ = rise > 0 ? kFactors[above - 1] *
                             std::exp2(std::clamp((target - expected_[above - 1]) / rise, 0.0, 1.0))
                       : 1;
}

}  // namespace stockproof::detail
