#pragma once

#include <optional>
#include <vector>

#include "search/policy_shape.hpp"

namespace stockproof::detail {

/// A way to change the free parameters of one node's policy.
struct NodeMove {
  enum class Kind { kLevel, kLot, kDelay, kLevelInState };

  Kind kind = Kind::kLevel;
  std::size_t state = 0;
};

/// The moves that each node of a network has, by what its policy leaves out.
class NetworkMoves {
 public:
  /// The scenario must outlive it.
  NetworkMoves(const Scenario& open, bool by_period);

  /// By rules of thumb.
  [[nodiscard]] const std::vector<Policy>& guess() const { return guess_; }
  /// The policies that plain ones stand for, which may vary by period.
  [[nodiscard]] std::vector<Policy> shaped(std::vector<Policy> plain) const;
  /// Those that any node may have.
  [[nodiscard]] const std::vector<NodeMove>& all() const { return all_; }
  /// A number of steps that makes a real difference.
  [[nodiscard]] Quantity scale(std::size_t node, NodeMove move) const;
  /// A change of level that is small beside the safety stock.
  [[nodiscard]] Quantity fine_stride(std::size_t node) const { return fine_strides_[node]; }

  /// Empty if the node has no such move, or it leads to a policy that has no meaning.
  [[nodiscard]] std::optional<Policy> moved(std::size_t node, Policy policy, NodeMove move,
                                            Quantity steps) const;

 private:
  const Scenario& open_;
  std::vector<PolicyShape> shapes_;
  std::vector<Policy> guess_;
  std::vector<Quantity> scales_;
  std::vector<Quantity> fine_strides_;
  std::vector<double> delay_steps_;
  std::vector<NodeMove> all_;
};

}  // namespace stockproof::detail
