#include "arrivals/arrival_process.hpp"

#include "stockproof/detail/overloaded.hpp"

namespace stockproof::detail {

ArrivalFactory make_arrival_factory(const Demand& demand) {
  return std::visit(
      Overloaded{
          [](const PoissonArrivals& a) {
            return renewal_arrivals({dist::Exponential{1 / a.rate}});
          },
      },
      demand.arrivals);
}

}  // namespace stockproof::detail
