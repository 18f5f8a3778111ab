#pragma once

// Boost.Math behind plain declarations, so that it is compiled once.

namespace stockproof::detail {

/// The regularised lower and upper incomplete gamma functions.
double gamma_p(double shape, double x);
double gamma_q(double shape, double x);

/// Unlike std::lgamma, it writes to no global.
double log_gamma(double x);

/// The density of a gamma variable of scale 1, taken as 0 at 0.
double gamma_density(double shape, double x);

/// The regularised incomplete beta function.
double beta_i(double a, double b, double x);

/// P(N >= count) for a Poisson N.
double poisson_at_least(double mean, double count);

double normal_density(double z);
double normal_survival(double z);
/// The z with P(Z > z) = `chance`.
double normal_upper_quantile(double chance);

}  // namespace stockproof::detail
