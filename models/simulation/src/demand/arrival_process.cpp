#include "demand/arrival_process.hpp"

#include "demand/period_arrivals.hpp"
#include "stockproof/detail/overloaded.hpp"

namespace stockproof::detail {

ArrivalFactory make_arrival_factory(const Demand& demand) {
  if (demand.source) return supplied_arrivals(*demand.source);
  return std::visit(
      Overloaded{
          [](const PoissonArrivals& a) {
            if (!a.rate_by_period.empty()) return seasonal_arrivals(a.rate_by_period);
            return renewal_arrivals({dist::Exponential{1 / a.rate}});
          },
          [](const RenewalArrivals& a) { return renewal_arrivals(a.interarrival); },
          [](const NoArrivals&) { return ArrivalFactory(); },
          [&](const PeriodArrivals&) { return period_arrivals(period_quantities(demand)); },
          [](const MarkovArrivals& a) { return markov_arrivals(a); },
      },
      demand.arrivals);
}

}  // namespace stockproof::detail
