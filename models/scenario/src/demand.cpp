#include "stockproof/demand.hpp"

#include "stockproof/detail/distribution_math.hpp"

namespace stockproof {

double arrival_rate(const Demand& demand) {
  return std::get<PoissonArrivals>(demand.arrivals).rate;
}

double unit_rate(const Demand& demand) {
  return arrival_rate(demand) * detail::mean_quantity(demand.size);
}

}  // namespace stockproof
