#pragma once

#include "stockproof/scenario.hpp"

namespace stockproof::detail {

/// The node's type of policy, with parameters from the textbook approximation that fits it,
/// rounded. Throws NoAnswer if none does.
Policy textbook_policy(const Node& node);

}  // namespace stockproof::detail
