#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace stockproof::detail {

/// The first `count` terms of the product of two series, or all of them.
///
/// Short or sparse series are multiplied term by term, which keeps the digits of tiny terms. Long
/// ones go through a Fourier transform, whose rounding is about 1e-15 of the largest term. Terms
/// that are within that rounding come back as exactly 0.
std::vector<double> multiply_series(std::span<const double> a, std::span<const double> b,
                                    std::size_t count = SIZE_MAX);

/// The terms from `first` to `last` of the series to the power `times`, by one transform and its
/// inverse. The series is a distribution, and every term outside that range must be negligible.
std::vector<double> power_by_transform(std::span<const double> series, std::size_t times,
                                       std::size_t first, std::size_t last);

/// What `multiply_series` is charged, for series of these lengths with no zeros.
double multiplication_work(double a, double b);

}  // namespace stockproof::detail
