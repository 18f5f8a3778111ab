// A sum of gamma gaps is gamma, so lateness is an incomplete gamma function. A delay adds one
// integral over the gap that it interrupts, which is taken to machine precision.

#include <algorithm>
#include <boost/math/quadrature/tanh_sinh.hpp>
#include <cmath>

#include "numerics/work.hpp"
#include "renewal/lateness.hpp"
#include "stockproof/detail/distribution_math.hpp"
#include "stockproof/detail/special_functions.hpp"

namespace stockproof::detail {
namespace {

class GammaLateness final : public LatenessMethod {
 public:
  GammaLateness(const dist::Gamma& gap, double lead_time)
      : gap_(gap),
        scale_(gap.mean / gap.shape),
        lead_time_(lead_time),
        shortest_(std::max(0.0, gap.mean - 9 * scale_ * std::sqrt(gap.shape))),
        longest_(tail_start({gap}, 0, 1e-18)) {}

  std::vector<Lateness> with_delay(double delay, Quantity first, Quantity last) override {
    spend(static_cast<double>(last - first + 1) * (delay == 0 ? 1e3 : 1e5),
          "the lateness of orders");
    std::vector<Lateness> result;
    for (Quantity k = first; k <= last; ++k) {
      result.push_back({average(&GammaLateness::time_left, delay, k),
                        average(&GammaLateness::chance_left, delay, k)});
    }
    return result;
  }

 private:
  // P(sum of gaps < time), and E[(time - sum)+].
  [[nodiscard]] double chance_left(Quantity gaps, double time) const {
    if (gaps == 0) return time > 0 ? 1 : 0;
    return gamma_p(static_cast<double>(gaps) * gap_.shape, time / scale_);
  }

  [[nodiscard]] double time_left(Quantity gaps, double time) const {
    const auto count = static_cast<double>(gaps);
    return time * chance_left(gaps, time) -
           count * gap_.mean * gamma_p(count * gap_.shape + 1, time / scale_);
  }

  double average(double (GammaLateness::*left)(Quantity, double) const, double delay, Quantity k) {
    if (delay == 0) return (this->*left)(k, lead_time_);
    double total = chance_left(1, delay) * (this->*left)(k - 1, lead_time_);
    const double from = std::max(delay, shortest_);
    const double width = std::min(delay + lead_time_, longest_) - from;
    if (width <= 0) return total;
    // On (-1, 1), the one range for which every Boost release keeps its nodes off the ends.
    const auto integrand = [&](double u) {
      const double beyond = width * (1 + u) / 2;
      return gamma_density(gap_.shape, (from + beyond) / scale_) / scale_ *
             (this->*left)(k - 1, std::max(0.0, lead_time_ - (from - delay) - beyond));
    };
    return total + width / 2 * integrator_.integrate(integrand, 1e-11);
  }

  dist::Gamma gap_;
  double scale_;
  double lead_time_;
  double shortest_;
  double longest_;
  boost::math::quadrature::tanh_sinh<double> integrator_{10};
};

}  // namespace

std::unique_ptr<LatenessMethod> gamma_lateness(const dist::Gamma& gap, double lead_time) {
  return std::make_unique<GammaLateness>(gap, lead_time);
}

}  // namespace stockproof::detail
