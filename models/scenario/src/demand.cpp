#include "stockproof/demand.hpp"

#include <cstddef>
#include <numeric>

#include "stockproof/detail/distribution_math.hpp"
#include "stockproof/detail/markov_matrices.hpp"
#include "stockproof/detail/overloaded.hpp"

namespace stockproof {

Matrix generator_of(const MarkovArrivals& arrivals) {
  Matrix generator = arrivals.d0;
  for (std::size_t from = 0; from < generator.size(); ++from) {
    std::vector<double>& row = generator[from];
    for (std::size_t to = 0; to < row.size(); ++to) row[to] += arrivals.d1[from][to];
    row[from] = 0;  // summed afresh, since d0 and d1 may nearly cancel there
    row[from] = -std::reduce(row.begin(), row.end());
  }
  return generator;
}

double arrival_rate(const Demand& demand) {
  return std::visit(detail::Overloaded{
                        [](const PoissonArrivals& a) { return a.rate; },
                        [](const NoArrivals&) { return 0.0; },
                        [](const PeriodArrivals&) { return 1.0; },
                        [](const RenewalArrivals& a) { return 1 / mean(a.interarrival); },
                        [](const MarkovArrivals& a) {
                          const std::vector<double> shares = detail::stationary(generator_of(a));
                          double rate = 0;
                          for (std::size_t i = 0; i < shares.size(); ++i) {
                            rate += shares[i] * std::reduce(a.d1[i].begin(), a.d1[i].end());
                          }
                          return rate;
                        },
                    },
                    demand.arrivals);
}

double unit_rate(const Demand& demand) {
  return arrival_rate(demand) * detail::mean_quantity(demand.size);
}

}  // namespace stockproof
