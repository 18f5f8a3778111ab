#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "numerics/count_distribution.hpp"
#include "solver.hpp"
#include "window/window.hpp"

namespace stockproof::detail {

/// P(A > j) for j = 0, 1, ... of a count A, and the two sums that stand for the rest.
struct CountTail {
  std::vector<double> beyond;
  double rest = 0;        ///< the sum of P(A > j) for j from J = beyond.size() on
  double rest_depth = 0;  ///< the sum of (j - J) P(A > j) over the same
};

/// Unit demands, and net stock = position - D with the two independent. In each cycle the position
/// spends one demand's time at each level of a window, and P(A > j) of that at level low - j.
///
/// A constant lead time has this form, with D the lead-time demand and A = 0. So has a machine,
/// with D its M/G/1 queue length and A the demand during a set-up.
class WindowModel {
 public:
  struct Parts {
    double demand_rate = 0;
    double cycle_rate = 0;  ///< cycles per unit of time, if a cycle had one level
    std::function<CountDistribution(Quantity level)> shortfall;  ///< D, covering the level
    std::function<CountTail(Quantity terms)> set_up;             ///< A; empty for none
    /// D as an arriving demand finds it, where that differs.
    std::optional<CountDistribution> found_by_demand;
    /// The chance that an order makes good a backlog of this size at its own instant.
    std::function<double(Quantity backlog)> instant_cover;
  };

  explicit WindowModel(Parts parts);

  [[nodiscard]] double demand_rate() const { return parts_.demand_rate; }
  [[nodiscard]] double cycle_rate() const { return parts_.cycle_rate; }
  [[nodiscard]] double mean_shortfall() { return shortfall_.covering(0).mean(); }
  /// The sums of P(A > j), and of j P(A > j).
  [[nodiscard]] double set_up_weight() const { return set_up_totals_.rest; }
  [[nodiscard]] double set_up_depth() const { return set_up_totals_.rest_depth; }

  LevelOutcome at(Quantity level);
  /// The weighted outcomes of the levels `low`, `low - 1`, ... passed during a set-up.
  LevelOutcome during_set_up(Quantity low);
  /// The chance that the demand which starts a cycle finds no stock, yet is served at once.
  [[nodiscard]] double rescued(Window window) const;

  Rates rates(Window window);
  StockDistribution stock_distribution(Window window);

 private:
  const CountTail& set_up_covering(Quantity terms);

  Parts parts_;
  LazyCount shortfall_;
  CountTail set_up_totals_;
  CountTail set_up_;
};

/// Ample supply whose orders never cross. `instant` is the chance that an order takes no time.
WindowModel lead_time_model(double rate, const CountDistribution& demand,
                            std::optional<CountDistribution> found_by_demand, double instant);

/// The proven best window with the parameters that `open` gives held. If there are none, a table
/// lists the best of each width.
Search search_windows(WindowModel& model, const Policy& open, const Costs& costs);

}  // namespace stockproof::detail
