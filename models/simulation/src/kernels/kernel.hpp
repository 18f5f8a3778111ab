#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string_view>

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
  /// The network must outlive the paths.
  PathFactory (*prepare)(const NetworkModel& network);
};

/// In order of preference.
std::span<const Kernel> kernels();

/// The first that lists all of these features, or null.
const Kernel* kernel_for(Features features);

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
