#include "kernels/kernel.hpp"

#include <array>

namespace stockproof::detail {

std::span<const Kernel> kernels() {
  static const std::array all{periodic_kernel(), single_node_kernel(), machine_kernel(),
                              tree_kernel()};
  return all;
}

const Kernel* kernel_for(Features features) {
  for (const Kernel& kernel : kernels()) {
    if (features.covers(kernel.required) && kernel.supported.covers(features - kernel.required))
      return &kernel;
  }
  return nullptr;
}

}  // namespace stockproof::detail
