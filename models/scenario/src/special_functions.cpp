#include "stockproof/detail/special_functions.hpp"

#include <boost/math/special_functions/beta.hpp>
#include <boost/math/special_functions/erf.hpp>
#include <boost/math/special_functions/gamma.hpp>
#include <cmath>
#include <numbers>

namespace stockproof::detail {
namespace {

namespace policies = boost::math::policies;

// A large shape with a tiny argument overflows an intermediate gamma function, and still gives the
// right limit. Long double would cost several times more for digits that nothing here needs.
using MathPolicy = policies::policy<policies::overflow_error<policies::ignore_error>,
                                    policies::promote_double<false>>;

}  // namespace

double gamma_p(double shape, double x) {
  if (x <= 0) return 0;
  return std::isinf(x) ? 1 : boost::math::gamma_p(shape, x, MathPolicy());
}

double gamma_q(double shape, double x) {
  if (x <= 0) return 1;
  return std::isinf(x) ? 0 : boost::math::gamma_q(shape, x, MathPolicy());
}

double log_gamma(double x) {
  return boost::math::lgamma(x, MathPolicy());
}

double gamma_density(double shape, double x) {
  return x > 0 ? boost::math::gamma_p_derivative(shape, x, MathPolicy()) : 0;
}

double beta_i(double a, double b, double x) {
  return boost::math::ibeta(a, b, x, MathPolicy());
}

double poisson_at_least(double mean, double count) {
  return count <= 0 ? 1 : gamma_p(count, mean);
}

double normal_density(double z) {
  return std::exp(-z * z / 2) * std::numbers::inv_sqrtpi / std::numbers::sqrt2;
}

double normal_survival(double z) {
  return std::erfc(z / std::numbers::sqrt2) / 2;
}

double normal_upper_quantile(double chance) {
  return std::numbers::sqrt2 * boost::math::erfc_inv(2 * chance, MathPolicy());
}

}  // namespace stockproof::detail
