#pragma once

#include <functional>

#include "search/network_levels.hpp"

namespace stockproof::detail {

/// A local search on one sample, over all but the stores' levels, which each assessment chooses.
/// The nodes of a tier move at once, and each is judged by the cost of itself and those below it.
class NetworkDescent {
 public:
  using Assess = std::function<Assessment(const std::vector<Policy>&)>;

  /// Strides start at `1 / fineness` of each move's scale.
  NetworkDescent(const NetworkMoves& moves, const Tree& tree, Assess assess, Quantity fineness);

  /// Tries ever higher levels at the lowest tiers of suppliers. Whole levels at the stores make the
  /// cost of a target jagged, so a cheaper valley may lie beyond where strides end.
  void scan_levels(Assessment& best, const std::function<bool()>& spent) const;

  /// Tries one more stride of each move that may still help. It is false if there was none.
  bool step(Assessment& best, const std::function<bool()>& spent);

 private:
  struct Mover {
    std::size_t node;
    Quantity stride;  // signed; 0 once it is done
    Quantity finest;
    bool turned = false;  // the other way has been tried

    void succeed();
    void fail();
  };
  struct Group {
    NodeMove move;
    std::vector<Mover> movers;
  };

  bool try_group(Group& group, Assessment& best);
  [[nodiscard]] std::vector<std::size_t> from_node_down(std::size_t node) const;

  const NetworkMoves& moves_;
  const Tree& tree_;
  Assess assess_;
  std::vector<Group> groups_;
};

}  // namespace stockproof::detail
