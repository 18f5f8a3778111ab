#include "renewal/lattice.hpp"

#include <array>
#include <cmath>
#include <cstddef>
#include <unsupported/Eigen/FFT>

#include "numerics/work.hpp"

namespace stockproof::detail {
namespace {

// Four times the points, damped by this much at n: what wraps around is damped by its fourth power,
// and rounding grows by its inverse.
constexpr std::size_t kPadding = 4;
constexpr double kDamping = 1e-3;

std::vector<std::complex<double>> damped_spectrum(const std::vector<double>& values) {
  const auto n = static_cast<double>(values.size() - 1);
  spend(kPadding * n * (5 + 2.5 * std::log2(n)), "the sums of gaps");
  std::vector<double> damped(kPadding * (values.size() - 1));
  for (std::size_t i = 0; i < values.size(); ++i) {
    damped[i] = values[i] * std::exp(std::log(kDamping) * static_cast<double>(i) / n);
  }
  thread_local Eigen::FFT<double> transform({},
                                            Eigen::FFT<double>::HalfSpectrum);  // keeps its plans
  std::vector<std::complex<double>> spectrum;
  transform.fwd(spectrum, damped);
  return spectrum;
}

}  // namespace

LatticeSums::LatticeSums(const std::vector<double>& masses) : spectrum_(damped_spectrum(masses)) {}

// The inverse transform at the one point n, where the phases go round in quarter turns.
std::vector<double> LatticeSums::expect(const std::vector<double>& f, Quantity first,
                                        Quantity last) const {
  constexpr std::array<std::complex<double>, kPadding> kTurns{{{1, 0}, {0, 1}, {-1, 0}, {0, -1}}};
  const std::vector<std::complex<double>> weights = damped_spectrum(f);
  const double scale = 1 / (kDamping * static_cast<double>(weights.size() - 1));
  const double negligible = 1e-40 * std::norm(weights[0]);
  std::vector<double> sums(last - first + 1);
  Work work("the sums of gaps");
  for (std::size_t j = 0; j < weights.size(); ++j) {
    std::complex<double> term = weights[j] * kTurns[j % kPadding];
    if (j == 0 || j + 1 == weights.size()) term /= 2;  // the others stand for their conjugates too
    std::complex<double> factor = spectrum_[j];
    for (Quantity bits = first; bits > 0 && std::norm(term) > negligible; bits /= 2) {
      if (bits % 2 == 1) term *= factor;
      factor = std::norm(factor) > 1e-80 ? factor * factor : 0;
    }
    std::size_t i = 0;
    for (; i < sums.size() && std::norm(term) > negligible; ++i) {
      sums[i] += scale * term.real();
      term *= spectrum_[j];
    }
    work.spend(15 + 3 * static_cast<double>(i));
  }
  return sums;
}

}  // namespace stockproof::detail
