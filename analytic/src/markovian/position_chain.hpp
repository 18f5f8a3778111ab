#pragma once

#include <Eigen/Core>

#include "markovian/arrival_chain.hpp"
#include "markovian/modulated_model.hpp"

namespace stockproof::detail {

/// 1 for each state in which the position may stand at some level, and 0 where an order is placed.
using NoOrderStates = Eigen::VectorXd;

/// The expected time in each standing state before the level is left, from each standing state.
/// The other rows and columns are 0.
Eigen::MatrixXd time_at_level(const ArrivalChain& chain, const NoOrderStates& standing);

struct PositionShares {
  Quantity top = 0;
  Eigen::MatrixXd shares;  ///< of time, by state and by depth below the top
  double order_rate = 0;
};

/// The stationary distribution of position and state. Throws NoAnswer if there are several.
PositionShares position_shares(const ArrivalChain& chain, const StateWindows& windows);

}  // namespace stockproof::detail
