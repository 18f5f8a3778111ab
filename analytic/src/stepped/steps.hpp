#pragma once

#include <span>
#include <vector>

#include "stockproof/detail/distribution_math.hpp"

namespace stockproof::detail {

/// The independent, positive amounts by which the position falls between a policy's looks.
class Steps {
 public:
  explicit Steps(QuantityMasses sizes);

  [[nodiscard]] const std::vector<Mass>& masses() const { return sizes_.masses; }
  [[nodiscard]] Quantity largest() const { return masses().back().value; }
  [[nodiscard]] double mean() const { return mean_; }
  /// The mean of the square over the mean, which bounds the mean overshoot of any level (Lorden).
  [[nodiscard]] double overshoot_bound() const { return overshoot_bound_; }
  /// The greatest common divisor.
  [[nodiscard]] Quantity divisor() const { return divisor_; }

  /// P(step > units), and E[min(step, units)].
  [[nodiscard]] double chance_above(Quantity units) const;
  [[nodiscard]] double mean_up_to(Quantity units) const;

  /// The chances of steps of 0, 1, ..., of which there are at most `count`.
  [[nodiscard]] std::vector<double> series(Quantity count) const;

  /// The chance that a running total ever equals 0, 1, ... `count - 1`. Valid until the next call.
  std::span<const double> renewal_masses(Quantity count);

  /// Throws NoAnswer if steps this long were lumped together.
  void require_listed(Quantity units) const;

 private:
  [[nodiscard]] std::size_t count_up_to(Quantity units) const;

  QuantityMasses sizes_;
  std::vector<double> chances_from_;  // of each mass and those after it
  std::vector<double> units_before_;  // the part of the mean from those before it
  double mean_ = 0;
  double overshoot_bound_ = 0;
  Quantity divisor_ = 0;
  std::vector<double> renewal_{1};
};

}  // namespace stockproof::detail
