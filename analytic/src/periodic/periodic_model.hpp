#pragma once

#include <memory>

#include "stepped/stepped_model.hpp"

namespace stockproof::detail {

/// The node under periodic review, as if its shortages were backordered.
std::shared_ptr<SteppedModel> periodic_model(const Node& node);

}  // namespace stockproof::detail
