#pragma once

#include "solver.hpp"
#include "stepped/stepped_model.hpp"

namespace stockproof::detail {

/// The best parameters when packs bind, starting from the best width without them. It is proven if
/// every width that could be cheaper can be tried soon enough, and is otherwise a local minimum.
Search search_with_packs(SteppedModel& model, const Node& node, Quantity plain_width);

}  // namespace stockproof::detail
