#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "sample.hpp"
#include "stockproof/engine/estimate.hpp"
#include "stockproof/engine/model.hpp"

namespace stockproof::engine::detail {

/// Estimates each measure as a ratio of sums over independent samples, with the delta method's
/// standard error. Memory does not depend on the number of samples.
class Estimator {
 public:
  explicit Estimator(std::span<const Measure> measures);

  void add(const Sample& sample);

  [[nodiscard]] std::uint64_t count() const { return count_; }
  [[nodiscard]] double time() const { return time_; }
  [[nodiscard]] Estimate estimate(std::size_t measure) const;
  [[nodiscard]] std::vector<Estimate> estimates() const;

 private:
  // Welford's means and centred sums of products, for numerator y and denominator x.
  struct Ratio {
    Measure measure;
    double y = 0, x = 0, yy = 0, xy = 0, xx = 0;
  };

  [[nodiscard]] double critical_value() const;
  [[nodiscard]] Estimate estimate(const Ratio& ratio, double critical) const;

  std::vector<Ratio> ratios_;
  std::uint64_t count_ = 0;
  double time_ = 0;
};

Estimator estimator_over(std::span<const Measure> measures, std::span<const Sample> samples);

/// How many times more data would bring the half-width to `precision` of the mean.
double shortfall(const Estimate& estimate, double precision);

}  // namespace stockproof::engine::detail
