#include "stockproof/engine/random_stream.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <set>

namespace stockproof::engine {
namespace {

// The outputs of Blackman and Vigna's reference code from this state, as in rand_xoshiro's tests.
TEST(RandomStream, IsXoshiro256PlusPlus) {
  RandomStream stream(std::array<std::uint64_t, 4>{1, 2, 3, 4});
  for (const std::uint64_t expected : {41943041ULL, 58720359ULL, 3588806011781223ULL,
                                       3591011842654386ULL, 9228616714210784205ULL}) {
    EXPECT_EQ(stream(), expected);
  }
}

TEST(RandomStream, DependsOnEveryBitOfItsKeyAndNothingElse) {
  std::set<std::uint64_t> firsts{RandomStream(StreamKey{})()};
  for (const auto field :
       {&StreamKey::seed, &StreamKey::replication, &StreamKey::entity, &StreamKey::purpose}) {
    for (unsigned bit = 0; bit < 64; ++bit) {
      StreamKey key;
      key.*field = std::uint64_t{1} << bit;
      firsts.insert(RandomStream(key)());
      EXPECT_EQ(RandomStream(key)(), RandomStream(key)());
    }
  }
  EXPECT_EQ(firsts.size(), 257);
}

// The product of two independent centred uniforms has mean 0 and standard deviation 1/12.
TEST(RandomStream, NeighbouringKeysAreUncorrelated) {
  constexpr int kPairs = 20'000;
  const auto centred = [](const StreamKey& key) {
    return static_cast<double>(RandomStream(key)()) * 0x1p-64 - 0.5;
  };
  double across_replications = 0;
  double across_purposes = 0;
  for (std::uint64_t i = 0; i < kPairs; ++i) {
    across_replications += centred({1, 2 * i, 0, 1}) * centred({1, 2 * i + 1, 0, 1});
    across_purposes += centred({i, 0, 0, 1}) * centred({i, 0, 0, 2});
  }
  const double standard_error = std::sqrt(kPairs) / 12;
  EXPECT_NEAR(across_replications, 0, 4 * standard_error);
  EXPECT_NEAR(across_purposes, 0, 4 * standard_error);
}

}  // namespace
}  // namespace stockproof::engine
