#pragma once

#include <vector>

#include "network_model.hpp"
#include "stockproof/engine/detail/replication_batch.hpp"

namespace stockproof::detail {

/// Batches in which every network meets the same demands, which are drawn once. A path's totals
/// are each network's in turn. The networks are ones that the lanes kernel covers, with the same
/// demand and id. All have batch policies, or none. They must outlive the batches.
engine::detail::Batching lane_batches(
    const std::vector<const NetworkModel*>& networks,
    engine::detail::Instructions instructions = engine::detail::best_instructions());

}  // namespace stockproof::detail
