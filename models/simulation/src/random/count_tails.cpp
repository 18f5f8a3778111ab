#include "random/count_tails.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace stockproof::detail {

std::optional<CountTails> CountTails::of(const Distribution& distribution) {
  constexpr double kMostValues = 1e6;
  const auto summed = [](double mean, double variance) -> std::optional<CountTails> {
    if (!(mean > 0) || 20 * std::sqrt(variance) + 50 * variance / mean > kMostValues) return {};
    return CountTails(mean, variance);
  };
  const auto& family = distribution.family;
  if (const auto* d = std::get_if<dist::Poisson>(&family)) return summed(d->mean, d->mean);
  if (const auto* d = std::get_if<dist::Geometric>(&family))
    return summed(d->mean, d->mean * (1 + d->mean));
  if (const auto* d = std::get_if<dist::NegativeBinomial>(&family))
    return summed(d->mean, d->sd * d->sd);
  return {};
}

// Panjer's recursion, P(k) = (a + b / k) P(k - 1), goes out both ways from the mean.
CountTails::CountTails(double mean, double variance) : first_(std::floor(mean)) {
  constexpr double kNegligible = 1e-20;
  const double a = 1 - mean / variance;
  const double ratio_at_1 = mean * mean / variance;  // a + b
  const auto ratio = [&](double k) { return (a * (k - 1) + ratio_at_1) / k; };
  for (tails_ = {1}; first_ > 0 && tails_.back() > kNegligible; --first_)
    tails_.push_back(tails_.back() / ratio(first_));
  std::ranges::reverse(tails_);
  const double least = kNegligible * std::min(1.0, ratio_at_1);
  while (tails_.back() > least)
    tails_.push_back(tails_.back() * ratio(first_ + static_cast<double>(tails_.size())));
  std::partial_sum(tails_.rbegin(), tails_.rend(), tails_.rbegin());
  const double total = tails_.front();
  for (double& tail : tails_) tail /= total;
}

double CountTails::at_least(double count) const {
  const double place = std::max(0.0, count - first_);
  return place < static_cast<double>(tails_.size()) ? tails_[static_cast<std::size_t>(place)] : 0;
}

}  // namespace stockproof::detail
