#pragma once

#include <string>
#include <string_view>

#include "stockproof/detail/checks.hpp"

namespace stockproof::detail {

/// A node under examination.
struct NodeCheck {
  const Scenario& scenario;
  const Node& node;
  bool supplies_others = false;
  double firm_demand = 0;  ///< the units per time that will wait for it, from customers and nodes

  [[noreturn]] void refuse(std::string_view key, const std::string& problem) const {
    throw InputError(path_of(scenario, node, key), problem);
  }
};

void check_reviews(const NodeCheck& check);

}  // namespace stockproof::detail
