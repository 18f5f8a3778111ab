#include "textbook/safety_stock.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/normal_loss.hpp"
#include "stockproof/detail/special_functions.hpp"
#include "stockproof/errors.hpp"

namespace stockproof::detail {

double ProtectionDemand::units_short(double level) const {
  return sd > 0 ? sd * normal_loss((level - mean) / sd) : std::max(0.0, mean - level);
}

double ProtectionDemand::chance_covered(double level) const {
  if (sd == 0) return level >= mean ? 1 : 0;
  return normal_survival((mean - level) / sd);
}

double ProtectionDemand::for_shortage_cost(double holding_per_cycle, double shortage) const {
  const double risk = holding_per_cycle / (shortage + (lost_sales ? holding_per_cycle : 0));
  if (risk >= 1) {
    throw NoAnswer(
        "the formula has no solution: holding a unit for a cycle costs more than being short of "
        "it");
  }
  return mean + sd * normal_upper_quantile(risk);
}

double ProtectionDemand::for_cycle_service(double chance) const {
  return mean - sd * normal_upper_quantile(chance);
}

double ProtectionDemand::for_fill_rate(double share) const {
  const double units = cycle_demand * (1 - share) / (lost_sales ? share : 1);
  return mean + (sd > 0 ? sd * inverse_normal_loss(units / sd) : -units);
}

double economic_quantity(double demand, double order, double holding) {
  return std::sqrt(2 * order * demand / holding);
}

}  // namespace stockproof::detail
