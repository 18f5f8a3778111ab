#include "kernels/kernel.hpp"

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
        (kernel.also_requires == nullptr || kernel.also_requires(network)))
      return &kernel;
  }
  return nullptr;
}

}  // namespace stockproof::detail
