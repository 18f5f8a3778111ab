#pragma once

#include <complex>
#include <vector>

#include "stockproof/distribution.hpp"

namespace stockproof::detail {

/// Sums Z of independent steps on the points 0, 1, ... n, where n is a power of two. A damped
/// Fourier transform turns each convolution into a product, to about 1e-12.
class LatticeSums {
 public:
  /// The chance of a step of each length up to n. They may add up to less than 1.
  explicit LatticeSums(const std::vector<double>& masses);

  /// E[f(n - Z); Z <= n] for sums of `first` to `last` steps, given f at 0 to n.
  [[nodiscard]] std::vector<double> expect(const std::vector<double>& f, Quantity first,
                                           Quantity last) const;

 private:
  std::vector<std::complex<double>> spectrum_;
};

}  // namespace stockproof::detail
