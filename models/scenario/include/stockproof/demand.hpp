#pragma once

#include <variant>

#include "stockproof/distribution.hpp"

namespace stockproof {

struct PoissonArrivals {
  double rate = 1;
};

/// When customers come, and how many units each takes.
struct Demand {
  std::variant<PoissonArrivals> arrivals;
  Distribution size{dist::Constant{1}};
};

/// Customers per unit of time, in the long run.
double arrival_rate(const Demand& demand);

/// Units demanded per unit of time, in the long run.
double unit_rate(const Demand& demand);

}  // namespace stockproof
