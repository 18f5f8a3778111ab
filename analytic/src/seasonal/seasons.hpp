#pragma once

#include <cstddef>
#include <map>
#include <vector>

#include "numerics/poisson_counts.hpp"
#include "periodic/period_system.hpp"
#include "stockproof/detail/policy_schedule.hpp"

namespace stockproof::detail {

/// A node under per_period demand, period by period. Periods count on past the end of a cycle.
class Seasons {
 public:
  explicit Seasons(const Node& node);
  Seasons(const Seasons&) = delete;
  Seasons& operator=(const Seasons&) = delete;

  struct Demand {
    std::vector<Mass> masses;
    double mean = 0;
    double variance = 0;
    Quantity high = 0;  ///< a larger one has a chance below 1e-6
    Quantity most = 0;  ///< and here below 1e-12
  };

  [[nodiscard]] const Node& node() const { return node_; }
  /// In the cycle, or in the planning horizon.
  [[nodiscard]] std::size_t count() const { return count_; }
  [[nodiscard]] bool ends() const { return node_.planning_horizon.has_value(); }
  [[nodiscard]] bool has(std::size_t period) const { return !ends() || period < count_; }
  [[nodiscard]] std::size_t lead() const { return lead_; }
  [[nodiscard]] bool loses() const { return node_.shortage == Shortage::kLost; }
  [[nodiscard]] bool reviews(std::size_t period) const { return period % review_period_ == 0; }

  [[nodiscard]] const Costs& costs(std::size_t period) const {
    return costs_at(node_, static_cast<double>(period));
  }
  /// What is held through the last period of a horizon earns its salvage.
  [[nodiscard]] Costs costs_with_salvage(std::size_t period) const {
    Costs net = costs(period);
    if (!has(period + 1)) net.holding -= net.salvage;
    return net;
  }
  [[nodiscard]] const Policy& policy(std::size_t period) const {
    return policy_at(node_.policy, static_cast<double>(period));
  }
  /// Periods with the same distribution share one.
  [[nodiscard]] const Demand& demand(std::size_t period) const;
  [[nodiscard]] const PeriodSystem& system(std::size_t period) const;

  /// The demand of the periods `first` to `last` is more than this with a chance below about 1e-12,
  /// or 1e-6 if it need not be `sure`.
  [[nodiscard]] double most_demand(std::size_t first, std::size_t last, bool sure = true) const;

 private:
  struct Period {
    Node node;
    std::optional<PeriodSystem> system;
  };

  const Node& node_;
  std::size_t count_;
  std::size_t lead_;
  std::size_t review_period_;
  Node plain_;  // with no schedule
  mutable std::map<std::string, Demand> demands_;
  mutable std::map<const Distribution*, const Demand*> demand_of_entry_;
  mutable std::map<std::size_t, Period> periods_;
};

/// For the solvers of per_period demand that varies or ends.
Unmet unmet_seasons(const Scenario& scenario);

/// The mean of the periods' rates, with them beside it.
Solution solution_by_period(const Timetable& timetable, std::vector<Rates> by_period,
                            double left_at_end);

/// At time 0, with what is on order.
Quantity initial_position(const Node& node);
/// The part of the initial pipeline that is due after this time, within a planning horizon.
Quantity still_due_after(const Node& node, double time);

}  // namespace stockproof::detail
