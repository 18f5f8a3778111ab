#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace stockproof::detail {

/// The moves of a Markov chain, state by state. Their weights are rates, or chances per step.
struct SparseChain {
  std::vector<std::size_t> first{0};  ///< where each state's moves begin, and then their number
  std::vector<std::uint32_t> other;   ///< the state at the other end
  std::vector<double> weight;

  [[nodiscard]] std::size_t size() const { return first.size() - 1; }

  /// Adds a move from the state being listed. A move to itself changes nothing, and is dropped.
  void add(std::uint32_t to, double rate);
  /// The same with nothing dropped, for moves into another set of states.
  void append(std::uint32_t to, double rate);
  void end_state() { first.push_back(other.size()); }
};

struct Stationary {
  std::vector<double> shares;
  double residual = 0;        ///< the imbalance of all the flows, as a share of them
  bool mixes_slowly = false;  ///< iteration failed a fair try, here or on a smaller chain
};

/// `smaller` may be the solution of a chain with only the first states. Throws NoAnswer if the
/// chain has several closed classes, or is too hard to solve.
Stationary stationary(const SparseChain& chain, const Stationary& smaller = {});

std::vector<bool> states_that_reach(const SparseChain& chain, std::uint32_t target);

[[noreturn]] void refuse_several_classes();

}  // namespace stockproof::detail
