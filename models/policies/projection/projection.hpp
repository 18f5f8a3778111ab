#pragma once

#include <memory>
#include <span>
#include <vector>

#include "order_rule.hpp"
#include "projection/units_gone.hpp"

namespace stockproof::detail {

/// Works out the stock that an order placed now can expect to meet. Each path needs a copy of its
/// own, and the copies share their tables of demand.
class Projection {
 public:
  explicit Projection(const Node& node);

  /// On hand less backorders one lead time from now, with the deliveries that are due by then.
  double expected_stock(const Observation& seen);

 private:
  /// By this time, so many units from the front of the line have come, or have expired.
  struct Mark {
    Ticks time;
    double units;
  };

  struct UsedTable {
    Ticks key;
    const DemandTable* table;
  };

  [[nodiscard]] bool is_in_time(double wait) const;
  [[nodiscard]] Ticks ticks_until(double wait) const;
  [[nodiscard]] double units_that_last(std::span<const Lot> on_shelf) const;
  /// Lists the arrivals and the expiries, and returns the length of the whole line.
  double line_up(const Observation& seen, double on_hand);
  /// Follows the units gone to the time `end`, and returns the expected waste.
  double follow(double gone, double on_hand, Ticks end);
  void pass(Ticks from, Ticks to, double most);

  double lead_time_;
  double slack_;
  double life_;                                    // infinite for stock that keeps
  double lead_time_demand_;                        // from now
  std::shared_ptr<const MeanDemand> mean_demand_;  // null unless it varies
  double now_ = 0;
  bool loses_;
  bool is_lifo_;
  std::shared_ptr<const DemandTables> tables_;  // null if nothing can be lost or wasted on the way
  std::vector<UsedTable> used_tables_;          // which need no lock
  UnitsGone gone_;
  std::vector<Mark> arrivals_;
  std::vector<Mark> expiries_;
};

}  // namespace stockproof::detail
