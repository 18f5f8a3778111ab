#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <functional>
#include <span>

#include "stockproof/distribution.hpp"
#include "stockproof/engine/random_stream.hpp"

namespace stockproof::detail {

/// Variates are drawn this many at a time, so that the choice of family is paid once a block.
constexpr std::size_t kBlock = 64;

/// Fills a block with draws. It has no state, so threads and copies of a node share one.
using Sampler = std::function<void(engine::RandomStream&, std::span<double>)>;

Sampler make_sampler(const Distribution& distribution);

/// The nearest whole number of units; halves round up.
inline Quantity to_quantity(double draw) {
  // NOLINTNEXTLINE(bugprone-incorrect-roundings): draws are never negative
  return static_cast<Quantity>(std::min(draw, 0x1p50) + 0.5);
}

/// The draws of one distribution from one stream.
class Variates {
 public:
  Variates(const Sampler& sampler, const engine::StreamKey& key)
      : sampler_(&sampler), stream_(key) {}

  double next() {
    if (next_ == kBlock) [[unlikely]] {
      (*sampler_)(stream_, block_);
      next_ = 0;
    }
    return block_[next_++];
  }

 private:
  std::size_t next_ = kBlock;
  const Sampler* sampler_;
  engine::RandomStream stream_;
  std::array<double, kBlock> block_{};
};

}  // namespace stockproof::detail
