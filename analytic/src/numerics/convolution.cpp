#include "numerics/convolution.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <complex>
#include <numeric>
#include <unsupported/Eigen/FFT>

#include "numerics/work.hpp"

namespace stockproof::detail {
namespace {

constexpr std::string_view kConvolution = "adding two distributions";
constexpr double kWorkForTerm = 0.35;
// Below this, the digits of the tails are worth more than the time that a transform would save.
constexpr double kAlwaysByTerms = 3e5;

constexpr std::size_t kLargestKeptPlan = 1U << 18U;

// 2, 3 or 5 times a power of two, for which Eigen has fast steps.
std::size_t transform_size(std::size_t terms) {
  const std::size_t eighth = std::bit_ceil(std::max<std::size_t>(terms, 64)) / 8;
  return eighth * (terms <= 5 * eighth ? 5 : terms <= 6 * eighth ? 6 : 8);
}

double transform_work(double terms) {
  const auto size =
      static_cast<double>(transform_size(static_cast<std::size_t>(std::min(terms, 1e12))));
  return std::max(kAlwaysByTerms, (size <= kLargestKeptPlan ? 3.5 : 7) * size * std::log2(size));
}

double work_by_terms(std::span<const double> sparse, std::span<const double> dense) {
  const auto rows = std::ranges::count_if(sparse, [](double term) { return term != 0; });
  return kWorkForTerm * static_cast<double>(rows) * static_cast<double>(dense.size() + 10);
}

std::vector<double> by_terms(std::span<const double> sparse, std::span<const double> dense,
                             std::size_t count) {
  std::vector<double> product(count);
  for (std::size_t i = 0; i < sparse.size(); ++i) {
    const double factor = sparse[i];
    if (factor == 0) continue;
    const std::size_t terms = std::min(dense.size(), count - i);
    for (std::size_t j = 0; j < terms; ++j) product[i + j] += factor * dense[j];
  }
  return product;
}

double norm_of(std::span<const double> terms) {
  return std::sqrt(std::inner_product(terms.begin(), terms.end(), terms.begin(), 0.0));
}

using Spectrum = std::vector<std::complex<double>>;

// Circular transforms of one size. The plans of the smaller sizes are kept for the next.
class Fourier {
 public:
  explicit Fourier(std::size_t terms) : values_(transform_size(terms)) {}

  Spectrum of(std::span<const double> terms) {
    std::ranges::fill(values_, 0.0);
    for (std::size_t i = 0, place = 0; i < terms.size(); ++i) {
      values_[place] += terms[i];
      if (++place == values_.size()) place = 0;
    }
    Spectrum spectrum;
    transform().fwd(spectrum, values_);
    return spectrum;
  }

  std::vector<double> terms(const Spectrum& spectrum, std::size_t first, std::size_t count) {
    transform().inv(values_, spectrum);
    std::rotate(values_.begin(),
                values_.begin() + static_cast<std::ptrdiff_t>(first % values_.size()),
                values_.end());
    values_.resize(count);
    return std::move(values_);
  }

 private:
  using Transform = Eigen::FFT<double>;

  Transform& transform() {
    thread_local Transform kept({}, Transform::HalfSpectrum);
    return values_.size() <= kLargestKeptPlan ? kept : own_;
  }

  std::vector<double> values_;
  Transform own_{{}, Transform::HalfSpectrum};
};

void drop_rounding(std::vector<double>& terms, double rounding) {
  for (double& term : terms) term = std::abs(term) > rounding ? term : 0;
}

std::vector<double> by_transform(std::span<const double> a, std::span<const double> b,
                                 std::size_t count) {
  Fourier fourier(a.size() + b.size() - 1);
  Spectrum spectrum = fourier.of(a);
  if (a.data() == b.data() && a.size() == b.size()) {
    for (std::complex<double>& term : spectrum) term *= term;
  } else {
    std::ranges::transform(spectrum, fourier.of(b), spectrum.begin(), std::multiplies<>());
  }
  std::vector<double> product = fourier.terms(spectrum, 0, count);
  drop_rounding(product, 2e-15 * norm_of(a) * norm_of(b));
  return product;
}

}  // namespace

std::vector<double> power_by_transform(std::span<const double> series, std::size_t times,
                                       std::size_t first, std::size_t last) {
  const std::size_t count = last - first + 1;
  require_room(static_cast<double>(count), kConvolution);
  spend(0.8 * transform_work(static_cast<double>(count)), kConvolution);
  Fourier fourier(count);
  Spectrum spectrum = fourier.of(series);
  const double total = spectrum.front().real();
  const double negligible = std::pow(1e-60, 1 / static_cast<double>(times));
  for (std::complex<double>& term : spectrum) {
    term /= total;
    term = std::norm(term) < negligible ? 0 : std::pow(term, static_cast<double>(times));
  }
  std::vector<double> power = fourier.terms(spectrum, first, count);
  drop_rounding(power, 1e-15 * static_cast<double>(times + 2) * std::ranges::max(power));
  return power;
}

double multiplication_work(double a, double b) {
  return 2 * (a + b) + std::min(kWorkForTerm * a * b, transform_work(a + b));
}

std::vector<double> multiply_series(std::span<const double> a, std::span<const double> b,
                                    std::size_t count) {
  a = a.first(std::min(a.size(), count));
  b = b.first(std::min(b.size(), count));
  if (a.empty() || b.empty()) return {};
  const auto terms = static_cast<double>(a.size() + b.size() - 1);
  require_room(terms, kConvolution);
  count = std::min(count, a.size() + b.size() - 1);
  if (work_by_terms(b, a) < work_by_terms(a, b)) std::swap(a, b);
  const double direct = work_by_terms(a, b);
  spend(100 + 2 * terms + std::min(direct, transform_work(terms)), kConvolution);
  return direct <= transform_work(terms) ? by_terms(a, b, count) : by_transform(a, b, count);
}

}  // namespace stockproof::detail
