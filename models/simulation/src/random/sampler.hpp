#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <functional>
#include <span>
#include <vector>

#include "stockproof/distribution.hpp"
#include "stockproof/engine/detail/block_stream.hpp"

namespace stockproof::detail {

/// Variates are drawn this many at a time, so that the choice of family is paid once a block.
constexpr std::size_t kBlock = 64;

using engine::detail::BlockStream;

/// Fills at most a block with draws. It has no state, so threads and copies of a node share one.
using Sampler = std::function<void(BlockStream&, std::span<double>)>;

Sampler make_sampler(const Distribution& distribution);

/// A distribution ready to draw from. A constant needs no sampler and no stream.
struct Input {
  Input() = default;
  explicit Input(const Distribution& distribution);

  double constant = 0;
  double mean = 0;
  Sampler sampler;
};

/// The nearest whole number of units; halves round up.
inline Quantity to_quantity(double draw) {
  // NOLINTNEXTLINE(bugprone-incorrect-roundings): draws are never negative
  return static_cast<Quantity>(std::min(draw, 0x1p50) + 0.5);
}

/// Turns a uniform draw into an index, with the given weights. It is quickest where one dominates.
class DiscreteSampler {
 public:
  explicit DiscreteSampler(const std::vector<double>& weights);

  [[nodiscard]] std::size_t pick(double uniform) const {
    if (uniform < likeliest_share_) return likeliest_;
    return indices_[std::upper_bound(bounds_.begin(), bounds_.end() - 1, uniform) -
                    bounds_.begin()];
  }

  [[nodiscard]] double likeliest_share() const { return likeliest_share_; }

 private:
  double likeliest_share_;
  std::size_t likeliest_;
  std::vector<std::size_t> indices_;  // the likeliest first
  std::vector<double> bounds_;
};

/// The draws of one distribution from one stream.
class Variates {
 public:
  Variates(const Sampler& sampler, const engine::StreamKey& key)
      : sampler_(&sampler), stream_(key) {}

  double next() {
    if (next_ == kBlock) [[unlikely]] {
      refill();
    }
    return block_[next_++];
  }

  /// How many means the draws since the last call exceed their mean by, in all.
  double take_excess(double mean);

 private:
  void refill();
  void count_used();

  std::size_t next_ = kBlock;
  std::size_t counted_ = kBlock;  // of this block, in the next two
  double sum_ = 0;
  double count_ = 0;
  const Sampler* sampler_;
  BlockStream stream_;
  std::array<double, kBlock> block_{};
};

}  // namespace stockproof::detail
