#pragma once

#include <Eigen/Core>
#include <vector>

#include "markovian/arrival_chain.hpp"
#include "numerics/count_distribution.hpp"
#include "solver.hpp"
#include "window/window_model.hpp"

namespace stockproof::detail {

/// A window (s, S] for each state of the demand process.
using StateWindows = std::vector<Window>;

/// Unit Markovian demand, a constant lead time and backorders.
class ModulatedModel {
 public:
  explicit ModulatedModel(const Node& node);

  [[nodiscard]] const ArrivalChain& chain() const { return chain_; }
  [[nodiscard]] const Costs& costs() const { return costs_; }
  [[nodiscard]] double lead_time() const { return lead_time_; }
  [[nodiscard]] double truncation_error() const { return truncation_error_; }

  /// The demand in a lead time that begins in a given state, or at a random moment.
  [[nodiscard]] const CountDistribution& demand_from(Eigen::Index state) const {
    return demand_[state];
  }
  [[nodiscard]] CountDistribution demand() const;

  /// The rate of demands that find no stock, a lead time after this position and state.
  [[nodiscard]] double short_rate(Quantity level, Eigen::Index state) const;
  /// The cost per unit of time a lead time after this position and state.
  [[nodiscard]] double level_cost(Quantity level, Eigen::Index state) const;

  /// A policy that ignores the state leaves the position uniform, and independent of it.
  [[nodiscard]] WindowModel static_model() const;

  [[nodiscard]] Rates rates(const StateWindows& windows) const;
  [[nodiscard]] double cost(const StateWindows& windows) const;
  [[nodiscard]] StockDistribution stock_distribution(const StateWindows& windows) const;

 private:
  [[nodiscard]] double short_deliveries(const StateWindows& windows, Quantity level,
                                        Eigen::Index state) const;

  ArrivalChain chain_;
  Costs costs_;
  double lead_time_;
  double truncation_error_ = 0;
  std::vector<CountDistribution> demand_;
  std::vector<CountDistribution> demand_at_arrivals_;  // as a demand at its end finds it
  Eigen::VectorXd later_rates_;  // the mean demand rate a lead time after each state
};

StateWindows windows_of(const Policy& policy, Eigen::Index states);
Policy dynamic_policy(const StateWindows& windows);

/// The positions that the windows span together.
Window span_of(const StateWindows& windows);

}  // namespace stockproof::detail
