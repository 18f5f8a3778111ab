#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "stockproof/scenario.hpp"

namespace stockproof::detail {

std::optional<std::size_t> supplier_of(const Node& node);
bool has_customers(const Node& node);
bool has_targets(const Node& node);
/// Whether the node's orders can have to wait before they are sent.
bool can_wait(const Node& node);

/// Who supplies whom, by place in the scenario's list of nodes.
struct Tree {
  /// Throws InputError for a loop, or a network past the limits.
  explicit Tree(const Scenario& scenario);

  std::vector<std::size_t> top_down;  ///< each node after its supplier
  std::vector<std::vector<std::size_t>> supplied;
  std::vector<std::int64_t> copies;  ///< in the whole system: `count` for each copy of the supplier
  std::vector<int> height;           ///< 0 for a node that supplies none
};

}  // namespace stockproof::detail
