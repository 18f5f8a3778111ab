#pragma once

namespace stockproof::detail {

/// A normal demand that a level of stock must cover once in each cycle.
struct ProtectionDemand {
  double mean = 0;
  double sd = 0;
  double cycle_demand = 0;
  bool lost_sales = false;

  [[nodiscard]] double units_short(double level) const;
  [[nodiscard]] double chance_covered(double level) const;

  /// The level that meets each kind of target. The first throws NoAnswer if no level does.
  [[nodiscard]] double for_shortage_cost(double holding_per_cycle, double shortage) const;
  [[nodiscard]] double for_cycle_service(double chance) const;
  [[nodiscard]] double for_fill_rate(double share) const;
};

double economic_quantity(double demand, double order, double holding);

}  // namespace stockproof::detail
