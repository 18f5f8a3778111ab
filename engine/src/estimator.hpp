#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "sample.hpp"
#include "stockproof/engine/estimate.hpp"
#include "stockproof/engine/model.hpp"

namespace stockproof::engine::detail {

/// Estimates each measure as a ratio of sums over independent samples, with the delta method's
/// standard error. Controls, if any, are regressed out as in Lavenberg and Welch. Memory does not
/// depend on the number of samples.
class Estimator {
 public:
  explicit Estimator(std::span<const Measure> measures, std::span<const std::size_t> controls = {});

  void add(const Sample& sample);

  [[nodiscard]] Estimator without_controls() const;
  [[nodiscard]] bool uses_controls() const { return controls_in_use() > 0; }
  [[nodiscard]] std::uint64_t count() const { return count_; }
  [[nodiscard]] double time() const { return time_; }
  [[nodiscard]] Estimate estimate(std::size_t measure) const;
  [[nodiscard]] std::vector<Estimate> estimates() const;

 private:
  using Pair = std::array<double, 2>;  // a figure for each control

  // Welford's means and centred sums of products, for numerator y and denominator x.
  struct Ratio {
    Measure measure;
    double y = 0, x = 0, yy = 0, xy = 0, xx = 0;
    Pair cy{}, cx{};
  };

  /// In terms of controls made uncorrelated, of unit sum of squares; one that never varied gives 0.
  [[nodiscard]] Pair whitened(const Pair& products) const;
  [[nodiscard]] std::uint64_t controls_in_use() const;

  [[nodiscard]] double critical_value() const;
  [[nodiscard]] Estimate estimate(const Ratio& ratio, double critical) const;

  std::vector<Ratio> ratios_;
  std::vector<std::size_t> controls_;
  Pair control_means_{};
  Pair control_squares_{};
  double control_product_ = 0;
  std::uint64_t count_ = 0;
  double time_ = 0;
};

Estimator estimator_over(std::span<const Measure> measures, std::span<const Sample> samples,
                         std::span<const std::size_t> controls = {});

/// How many times more data would bring the half-width to `precision` of the mean.
double shortfall(const Estimate& estimate, double precision);

}  // namespace stockproof::engine::detail
