#pragma once

#include <string>
#include <vector>

#include "fit/candidate.hpp"
#include "stockproof/history.hpp"

namespace stockproof::detail {

struct Demands {
  Series gaps;  ///< all positive
  Series sizes;
};

/// Tied events are spread out if rounding explains them, and otherwise become one demand. A note
/// says which.
Demands demands_of(const History& events, std::vector<std::string>& notes);

}  // namespace stockproof::detail
