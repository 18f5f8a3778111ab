#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <limits>

namespace stockproof::engine {

/// Streams that differ in any field are independent.
struct StreamKey {
  std::uint64_t seed = 0;
  std::uint64_t replication = 0;
  std::uint64_t entity = 0;   ///< whose randomness this is
  std::uint64_t purpose = 0;  ///< what it is used for
};

/// A generator for Boost.Random's distributions: Blackman and Vigna's xoshiro256++, seeded through
/// boost::random::seed_seq. Boost 1.74 has no 64-bit generator this small, and a network holds
/// thousands of streams.
class RandomStream {
 public:
  using result_type = std::uint64_t;  // NOLINT(readability-identifier-naming): a standard name

  explicit RandomStream(const StreamKey& key);
  explicit RandomStream(const std::array<std::uint64_t, 4>& state) : state_(state) {}

  static constexpr result_type min() { return 0; }
  static constexpr result_type max() { return std::numeric_limits<result_type>::max(); }

  result_type operator()() {
    auto& [a, b, c, d] = state_;
    const std::uint64_t result = std::rotl(a + d, 23) + a;
    const std::uint64_t shifted = b << 17U;
    c ^= a;
    d ^= b;
    b ^= c;
    a ^= d;
    c ^= shifted;
    d = std::rotl(d, 45);
    return result;
  }

 private:
  std::array<std::uint64_t, 4> state_{};
};

}  // namespace stockproof::engine
