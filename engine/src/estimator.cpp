#include "estimator.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace stockproof::engine::detail {

Estimator::Estimator(std::span<const Measure> measures) {
  for (const Measure& measure : measures) ratios_.push_back({measure});
}

void Estimator::add(const Sample& sample) {
  const auto n = static_cast<double>(++count_);
  time_ += sample.time;
  for (Ratio& ratio : ratios_) {
    const Measure& measure = ratio.measure;
    const double y = sample.totals[measure.numerator];
    const double x = measure.denominator ? sample.totals[*measure.denominator] : sample.time;
    const double dy = y - ratio.y;
    const double dx = x - ratio.x;
    ratio.y += dy / n;
    ratio.x += dx / n;
    ratio.yy += dy * (y - ratio.y);
    ratio.xy += dx * (y - ratio.y);
    ratio.xx += dx * (x - ratio.x);
  }
}

double Estimator::critical_value() const {
  return count_ < 2 ? 0 : student_critical_value(0.05, count_ - 1);
}

Estimate Estimator::estimate(const Ratio& ratio, double critical) const {
  constexpr double kUnknown = std::numeric_limits<double>::infinity();
  if (ratio.x == 0) return {ratio.measure.if_undefined, kUnknown, kUnknown};
  const double mean = ratio.y / ratio.x;
  if (count_ < 2) return {mean, kUnknown, kUnknown};
  const auto n = static_cast<double>(count_);
  const double residual = std::max(0.0, ratio.yy - 2 * mean * ratio.xy + mean * mean * ratio.xx);
  const double error = std::sqrt(residual / (n * (n - 1))) / std::abs(ratio.x);
  return {mean, critical * error, error};
}

Estimate Estimator::estimate(std::size_t measure) const {
  return estimate(ratios_[measure], critical_value());
}

std::vector<Estimate> Estimator::estimates() const {
  std::vector<Estimate> all;
  if (count_ == 0) return all;
  const double critical = critical_value();
  for (const Ratio& ratio : ratios_) all.push_back(estimate(ratio, critical));
  return all;
}

Estimator estimator_over(std::span<const Measure> measures, std::span<const Sample> samples) {
  Estimator estimator(measures);
  for (const Sample& sample : samples) estimator.add(sample);
  return estimator;
}

double shortfall(const Estimate& estimate, double precision) {
  if (estimate.half_width == 0) return 0;
  const double ratio = estimate.half_width / (precision * std::abs(estimate.mean));
  return ratio * ratio;
}

}  // namespace stockproof::engine::detail
