#pragma once

#include <cstdint>
#include <memory>
#include <span>

#include "blueprint.hpp"
#include "stockproof/detail/simulator.hpp"
#include "stockproof/engine/model.hpp"
#include "stockproof/trace.hpp"

namespace stockproof::detail {

/// One replication of all the sites. The blueprints and the sink must outlive it.
std::unique_ptr<engine::Replication> start_network(std::span<const Blueprint> blueprints,
                                                   std::uint64_t seed, std::uint64_t replication,
                                                   const TraceSink* trace = nullptr,
                                                   const std::optional<Shock>& shock = {});

}  // namespace stockproof::detail
