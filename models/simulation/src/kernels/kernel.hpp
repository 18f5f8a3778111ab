#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include "kernels/decision_table.hpp"
#include "network_model.hpp"
#include "stockproof/engine/model.hpp"

namespace stockproof::detail {

using PathFactory = std::function<std::unique_ptr<engine::Replication>(std::uint64_t seed,
                                                                       std::uint64_t replication)>;

/// A faster way to follow the paths of one shape of scenario. On the same random numbers it counts
/// the events of the general simulator and gives its totals, but for rounding.
struct Kernel {
  std::string_view name;
  Features required;
  Features supported;  ///< beside the required ones
  /// A kernel has one of these two. The networks must outlive the paths. Batches may hold several
  /// that have the same demand, and a path's totals are then each network's in turn.
  PathFactory (*prepare)(const NetworkModel& network) = nullptr;
  engine::detail::Batching (*prepare_batches)(const std::vector<const NetworkModel*>&) = nullptr;
  /// If there is a condition that features do not express.
  bool (*also_requires)(const NetworkModel& network) = nullptr;
};

/// In order of preference.
std::span<const Kernel> kernels();

/// The first that covers a network with these features, or null.
const Kernel* kernel_for(const NetworkModel& network, Features features);

Kernel lanes_kernel();
Kernel single_node_kernel();
Kernel periodic_kernel();
Kernel machine_kernel();
Kernel tree_kernel();

/// For a path whose constructor takes the network, the decision tables and a key.
template <class Path>
PathFactory paths_of(const NetworkModel& network) {
  return [&network, tables = tabulate_decisions(network)](std::uint64_t seed,
                                                          std::uint64_t replication) {
    return std::make_unique<Path>(network, tables, PathKey{seed, replication});
  };
}

}  // namespace stockproof::detail
