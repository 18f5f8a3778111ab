// Between orders the position only falls, so one sweep down the levels gives what follows an order
// in each state, and the state of the next order. That small chain is solved, and a second sweep
// weighs the levels by it. No step subtracts.

#include "markovian/position_chain.hpp"

#include <Eigen/LU>
#include <algorithm>
#include <vector>

#include "numerics/work.hpp"
#include "stockproof/detail/markov_matrices.hpp"

namespace stockproof::detail {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;

// Each row of `orders` says how many cycles begin in each state. Calls visit(depth, time by state),
// and returns how many cycles end in each state.
template <class Visit>
MatrixXd sweep_down(const ArrivalChain& chain, const StateWindows& windows, const MatrixXd& orders,
                    const Visit& visit) {
  const Window span = span_of(windows);
  Standing standing = Standing::Zero(chain.size());
  MatrixXd stay;
  MatrixXd entering = MatrixXd::Zero(orders.rows(), chain.size());
  MatrixXd time = entering;
  MatrixXd time_in_run = entering;  // over the levels that share the present standing states
  MatrixXd ends = entering;
  const bool modulated_poisson = chain.d1.isDiagonal(0);
  const auto close_run = [&] {
    ends += time_in_run * chain.d0 * (1 - standing.array()).matrix().asDiagonal();
    time_in_run.setZero();
  };
  for (Quantity level = span.high; level >= span.low; --level) {
    bool changed = level == span.high;
    for (Index state = 0; state < chain.size(); ++state) {
      changed = changed || level == windows[state].low;
      if (level == windows[state].high) entering.col(state) += orders.col(state);
      if (level <= windows[state].low) ends.col(state) += entering.col(state);
    }
    if (changed) {
      close_run();
      for (Index state = 0; state < chain.size(); ++state)
        standing[state] = level > windows[state].low ? 1 : 0;
      if (level == span.low) break;
      stay = time_at_level(chain, standing);
    }
    time.noalias() = entering * stay;
    time_in_run += time;
    visit(span.high - level, time);
    if (modulated_poisson) {
      entering.noalias() = time * chain.rates.asDiagonal();
    } else {
      entering.noalias() = time * chain.d1;
    }
  }
  return ends;
}

}  // namespace

MatrixXd time_at_level(const ArrivalChain& chain, const Standing& standing) {
  MatrixXd leaving = -(standing.asDiagonal() * chain.d0 * standing.asDiagonal());
  leaving.diagonal().array() += 1 - standing.array();
  // The transpose is diagonally dominant by columns, so no rows are swapped and zeros stay exact.
  const MatrixXd inverse = MatrixXd(leaving.transpose()).inverse().transpose();
  return (standing.asDiagonal() * inverse).cwiseMax(0.0);
}

PositionShares position_shares(const ArrivalChain& chain, const StateWindows& windows) {
  const Window span = span_of(windows);
  const Index size = chain.size();
  const auto cells = static_cast<double>(span.width() * size);
  require_room(cells, "the distribution of the position");
  require_time(2 * cells * static_cast<double>(size * size), "the distribution of the position");

  const MatrixXd next_order =
      sweep_down(chain, windows, MatrixXd::Identity(size, size), [](Index, const MatrixXd&) {});
  Matrix moves;
  for (const auto& row : next_order.rowwise()) moves.emplace_back(row.begin(), row.end());
  const std::vector<double> order_states = stationary(moves);

  PositionShares result{span.high, MatrixXd(size, span.width())};
  sweep_down(
      chain, windows, Eigen::RowVectorXd::Map(order_states.data(), size),
      [&](Index depth, const MatrixXd& time) { result.shares.col(depth) = time.transpose(); });
  result.order_rate = 1 / result.shares.sum();
  result.shares *= result.order_rate;
  return result;
}

}  // namespace stockproof::detail
