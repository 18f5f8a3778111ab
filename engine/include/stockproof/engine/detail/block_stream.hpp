#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "stockproof/engine/random_stream.hpp"

namespace stockproof::engine::detail {

/// A processor that has one of these has those before it.
enum class Instructions { kPortable, kAvx2, kAvx512 };

/// The fastest that this processor has.
Instructions best_instructions();

/// Four xoshiro256++ generators side by side, which fill blocks with vector instructions. Every
/// choice of instructions does the same arithmetic, and so gives the same numbers.
class BlockStream {
 public:
  explicit BlockStream(const StreamKey& key, Instructions instructions = best_instructions());

  /// The size is a multiple of 4.
  void fill_bits(std::span<std::uint64_t> block);
  /// Strictly between 0 and 1.
  void fill_uniform(std::span<double> block);
  /// Each is `scale` times a sum of `shape` unit exponentials. The shape is at most kLargestShape.
  void fill_erlang(std::span<double> block, int shape, double scale);
  void fill_exponential(std::span<double> block, double mean) { fill_erlang(block, 1, mean); }

  /// An independent stream, for draws made one at a time.
  RandomStream single;

  /// A product of this many uniforms cannot underflow.
  static constexpr int kLargestShape = 16;

 private:
  std::array<std::uint64_t, 16> state_{};  // each word of the state, for each generator
  Instructions instructions_;
};

}  // namespace stockproof::engine::detail
