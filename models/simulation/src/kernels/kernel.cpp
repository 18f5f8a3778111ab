#include "kernels/kernel.hpp"

#include <algorithm>
#include <array>

namespace stockproof::detail {

std::span<const Kernel> kernels() {
  static const std::array all{lanes_kernel(), periodic_kernel(), single_node_kernel(),
                              machine_kernel(), tree_kernel()};
  return all;
}

const Kernel* kernel_for(const NetworkModel& network, Features features) {
  for (const Kernel& kernel : kernels()) {
    if (features.covers(kernel.required) && kernel.supported.covers(features - kernel.required) &&
        (kernel.also_requires == nullptr ||
         std::ranges::all_of(network.nodes, kernel.also_requires)))
      return &kernel;
  }
  return nullptr;
}

}  // namespace stockproof::detail
