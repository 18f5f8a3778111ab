#include <boost/math/distributions/students_t.hpp>

#include "stockproof/engine/estimate.hpp"

namespace stockproof::engine {

double student_critical_value(double two_sided_tail, std::uint64_t degrees_of_freedom) {
  // Boost's long double version throws at start-up under Valgrind, which has only 64 bits for it.
  using InDouble = boost::math::policies::policy<boost::math::policies::promote_double<false>>;
  const boost::math::students_t_distribution<double, InDouble> student(
      static_cast<double>(degrees_of_freedom));
  return quantile(complement(student, two_sided_tail / 2));
}

}  // namespace stockproof::engine
