#include "stockproof/engine/detail/block_stream.hpp"

#include <algorithm>
#include <cstring>
#include <functional>
#include <numbers>

namespace stockproof::engine::detail {
namespace {

// The compiler's own vectors, and not a library's logarithm, whose last bit would vary with the
// processor. They pass by reference, as their passing by value varies too.
constexpr std::size_t kLanes = 4;
using Words = std::uint64_t __attribute__((vector_size(8 * kLanes)));
using Reals = double __attribute__((vector_size(8 * kLanes)));

// The memory need not be aligned as a vector is.
template <class Vector>
[[gnu::always_inline]] inline void load_lanes(const void* from, Vector& lanes) {
  std::memcpy(&lanes, from, sizeof lanes);
}

template <class Vector>
[[gnu::always_inline]] inline void store_lanes(const Vector& lanes, void* to) {
  std::memcpy(to, &lanes, sizeof lanes);
}

constexpr std::uint64_t kBitsOfOne = 0x3ff0000000000000;

/// A copy of the generators' state, which the compiler can keep in registers.
class Generators {
 public:
  [[gnu::always_inline]] explicit Generators(const std::uint64_t* state) {
    load_lanes(state, a_);
    load_lanes(state + kLanes, b_);
    load_lanes(state + 2 * kLanes, c_);
    load_lanes(state + 3 * kLanes, d_);
  }

  [[gnu::always_inline]] void save(std::uint64_t* state) const {
    store_lanes(a_, state);
    store_lanes(b_, state + kLanes);
    store_lanes(c_, state + 2 * kLanes);
    store_lanes(d_, state + 3 * kLanes);
  }

  [[gnu::always_inline]] void draw_bits(Words& bits) {
    const Words sum = a_ + d_;
    bits = (sum << 23U | sum >> 41U) + a_;
    const Words shifted = b_ << 17U;
    c_ ^= a_;
    d_ ^= b_;
    b_ ^= c_;
    a_ ^= d_;
    c_ ^= shifted;
    d_ = d_ << 45U | d_ >> 19U;
  }

  [[gnu::always_inline]] void draw_uniforms(Reals& uniforms) {
    Words bits{};
    draw_bits(bits);
    uniforms = reinterpret_cast<Reals>(bits >> 12U | kBitsOfOne) - (1 - 0x1p-53);
  }

 private:
  Words a_{};
  Words b_{};
  Words c_{};
  Words d_{};
};

// With x = m 2^e and m between the roots of 1/2 and 2, ln x is e ln 2 + 2 atanh((m - 1)/(m + 1)).
// Ten terms of the series leave an error below the last bit.
[[gnu::always_inline]] inline void take_logarithm(Reals& x) {
  constexpr std::uint64_t kBitsOfRootHalf = 0x3fe6a09e667f3bcd;
  constexpr std::uint64_t kBitsOfTwoTo52 = 0x4330000000000000;
  const Words moved = reinterpret_cast<Words>(x) + (kBitsOfOne - kBitsOfRootHalf);
  const Reals e = reinterpret_cast<Reals>(moved >> 52U | kBitsOfTwoTo52) - (0x1p52 + 1023);
  const auto m = reinterpret_cast<Reals>((moved & 0x000fffffffffffffU) + kBitsOfRootHalf);
  const Reals s = (m - 1) / (m + 1);
  const Reals z = s * s;
  const Reals z2 = z * z;
  const Reals z4 = z2 * z2;
  const Reals low = (2 + z * (2.0 / 3)) + z2 * (2.0 / 5 + z * (2.0 / 7));
  const Reals middle = (2.0 / 9 + z * (2.0 / 11)) + z2 * (2.0 / 13 + z * (2.0 / 15));
  const Reals high = 2.0 / 17 + z * (2.0 / 19);
  x = e * std::numbers::ln2 + s * (low + z4 * (middle + z4 * high));
}

// A shape of 0 stands for plain uniforms. Short loops overlap their steps better than one long
// one.
[[gnu::always_inline]] inline void fill_lanes(std::uint64_t* state, std::span<double> block,
                                              int shape, double scale) {
  double* const first = block.data();
  const double* const end = first + block.size();
  Generators generators(state);
  Reals x{};
  Reals product{};
  for (double* at = first; at != end; at += kLanes) {
    generators.draw_uniforms(x);
    store_lanes(x, at);
  }
  for (int factor = 1; factor < shape; ++factor) {
    for (double* at = first; at != end; at += kLanes) {
      generators.draw_uniforms(x);
      load_lanes(at, product);
      store_lanes(product * x, at);
    }
  }
  generators.save(state);
  for (double* at = first; shape > 0 && at != end; at += kLanes) {
    load_lanes(at, x);
    take_logarithm(x);
    store_lanes(x * -scale, at);
  }
}

#ifdef __x86_64__
[[gnu::target("avx2")]]
#endif
void fill_with_avx2(std::uint64_t* state, std::span<double> block, int shape, double scale) {
  fill_lanes(state, block, shape, scale);
}

#ifdef __x86_64__
[[gnu::target("avx512vl")]]  // for its rotations and three-way logic; the vectors stay as wide
#endif
void fill_with_avx512(std::uint64_t* state, std::span<double> block, int shape, double scale) {
  fill_lanes(state, block, shape, scale);
}

void fill_portably(std::uint64_t* state, std::span<double> block, int shape, double scale) {
  fill_lanes(state, block, shape, scale);
}

[[gnu::always_inline]] inline void fill_words(std::uint64_t* state,
                                              std::span<std::uint64_t> block) {
  Generators generators(state);
  Words bits{};
  for (std::size_t i = 0; i < block.size(); i += kLanes) {
    generators.draw_bits(bits);
    store_lanes(bits, &block[i]);
  }
  generators.save(state);
}

#ifdef __x86_64__
[[gnu::target("avx2")]]
#endif
void fill_words_with_avx2(std::uint64_t* state, std::span<std::uint64_t> block) {
  fill_words(state, block);
}

}  // namespace

Instructions best_instructions() {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx512vl")) return Instructions::kAvx512;
  if (__builtin_cpu_supports("avx2")) return Instructions::kAvx2;
#endif
  return Instructions::kPortable;
}

BlockStream::BlockStream(const StreamKey& key, Instructions instructions)
    : single(key), instructions_(instructions) {
  std::ranges::generate(state_, std::ref(single));
}

void BlockStream::fill_bits(std::span<std::uint64_t> block) {
  if (instructions_ != Instructions::kPortable) return fill_words_with_avx2(state_.data(), block);
  fill_words(state_.data(), block);
}

void BlockStream::fill_uniform(std::span<double> block) {
  fill_erlang(block, 0, 1);
}

void BlockStream::fill_erlang(std::span<double> block, int shape, double scale) {
  constexpr std::array kFillers{fill_portably, fill_with_avx2, fill_with_avx512};
  const auto fill = kFillers[static_cast<std::size_t>(instructions_)];
  const std::size_t extra = block.size() % kLanes;
  fill(state_.data(), block.first(block.size() - extra), shape, scale);
  if (extra == 0) return;
  std::array<double, kLanes> last{};
  fill(state_.data(), last, shape, scale);
  std::copy_n(last.begin(), extra, block.last(extra).begin());
}

}  // namespace stockproof::engine::detail
