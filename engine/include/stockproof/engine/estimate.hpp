#pragma once

#include <cstdint>

namespace stockproof::engine {

/// A simulated figure. With fewer than two samples the two widths are infinite.
struct Estimate {
  double mean = 0;
  double half_width = 0;  ///< of the 95% confidence interval
  double standard_error = 0;
};

/// The t with P(|T| > t) = `two_sided_tail` under Student's distribution.
double student_critical_value(double two_sided_tail, std::uint64_t degrees_of_freedom);

}  // namespace stockproof::engine
