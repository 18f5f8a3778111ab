// Between orders the position only falls, so one sweep down the levels gives what follows an order
// in each state, and the state of the next order. That small chain is solved, and a second sweep
// weighs the levels by it. No step subtracts.

#include "markovian/position_chain.hpp"

#include <functional>
#include <iterator>
#include <set>
#include <utility>
#include <vector>

#include "numerics/work.hpp"
#include "stockproof/detail/markov_matrices.hpp"

namespace stockproof::detail {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;

// Levels from `top` down, within which no window begins or ends.
struct Stretch {
  Quantity top = 0;
  Quantity levels = 0;
  NoOrderStates standing;
  Eigen::VectorXd starting;  // 1 for each state whose orders lift the position to `top`
  MatrixXd stay;
};

std::vector<Stretch> stretches_of(const ArrivalChain& chain, const StateWindows& windows) {
  std::set<Quantity, std::greater<>> edges;
  for (const Window& window : windows) edges.insert({window.low, window.high});
  std::vector<Stretch> stretches;
  for (auto top = edges.begin(); std::next(top) != edges.end(); ++top) {
    Stretch stretch{*top, *top - *std::next(top), NoOrderStates(chain.size()),
                    Eigen::VectorXd(chain.size())};
    for (Index state = 0; state < chain.size(); ++state) {
      stretch.standing[state] = *top > windows[state].low ? 1 : 0;
      stretch.starting[state] = *top == windows[state].high ? 1 : 0;
    }
    const bool as_before = !stretches.empty() && stretches.back().standing == stretch.standing;
    stretch.stay = as_before ? stretches.back().stay : time_at_level(chain, stretch.standing);
    stretches.push_back(std::move(stretch));
  }
  return stretches;
}

// Moves `entering` down that many levels by repeated squaring, and returns its sum over them.
MatrixXd fall(MatrixXd step, Quantity levels, MatrixXd& entering) {
  MatrixXd entered = MatrixXd::Zero(step.rows(), step.cols());
  MatrixXd within_step = MatrixXd::Identity(step.rows(), step.cols());
  for (;; levels /= 2) {
    if (levels % 2 == 1) {
      entered.noalias() += entering * within_step;
      entering *= step;
    }
    if (levels < 2) return entered;
    within_step += step * within_step;
    step *= step;
  }
}

// From the state of one order to that of the next.
Matrix next_order_chances(const ArrivalChain& chain, const std::vector<Stretch>& stretches) {
  MatrixXd entering = MatrixXd::Zero(chain.size(), chain.size());
  MatrixXd ends = entering;
  for (const Stretch& stretch : stretches) {
    entering.diagonal() += stretch.starting;
    const MatrixXd entered = fall(stretch.stay * chain.d1, stretch.levels, entering);
    ends += (entered + entered * stretch.stay * chain.d0) *
            (1 - stretch.standing.array()).matrix().asDiagonal();
  }
  ends += entering;
  Matrix chances;
  for (const auto& row : ends.rowwise()) chances.emplace_back(row.begin(), row.end());
  return chances;
}

}  // namespace

MatrixXd time_at_level(const ArrivalChain& chain, const NoOrderStates& standing) {
  MatrixXd leaving = -(standing.asDiagonal() * chain.d0 * standing.asDiagonal());
  leaving.diagonal().array() += 1 - standing.array();
  // The transpose is diagonally dominant by columns, so no rows are swapped and zeros stay exact.
  const MatrixXd inverse = inverse_of(leaving.transpose()).transpose();
  return (standing.asDiagonal() * inverse).cwiseMax(0.0);
}

PositionShares position_shares(const ArrivalChain& chain, const StateWindows& windows) {
  const Window span = span_of(windows);
  const Index size = chain.size();
  const auto cells = static_cast<double>(span.width() * size);
  require_room(cells, "the distribution of the position");
  const auto states = static_cast<double>(size);
  spend(cells * (states + 20) + 10 * states * (states * states * states + 300),
        "the distribution of the position");

  const std::vector<Stretch> stretches = stretches_of(chain, windows);
  const std::vector<double> order_states = stationary(next_order_chances(chain, stretches));

  PositionShares result{span.high, MatrixXd(size, span.width())};
  const bool modulated_poisson = chain.d1.isDiagonal(0);
  Eigen::VectorXd entering = Eigen::VectorXd::Zero(size);
  Index depth = 0;
  for (const Stretch& stretch : stretches) {
    entering += stretch.starting.cwiseProduct(Eigen::VectorXd::Map(order_states.data(), size));
    const MatrixXd to_time = stretch.stay.transpose();
    for (const Index end = depth + stretch.levels; depth < end; ++depth) {
      auto time = result.shares.col(depth);
      time.noalias() = to_time * entering;
      if (modulated_poisson) {
        entering = time.cwiseProduct(chain.rates);
      } else {
        entering.noalias() = chain.d1.transpose() * time;
      }
    }
  }
  result.order_rate = 1 / result.shares.sum();
  result.shares *= result.order_rate;
  return result;
}

}  // namespace stockproof::detail
