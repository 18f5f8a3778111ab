#include "stockproof/engine/detail/block_stream.hpp"

#include <gmock/gmock.h>

#include <cmath>
#include <vector>

namespace stockproof::test {
namespace {

using engine::detail::BlockStream;

TEST(BlockStream, GivesTheSameNumbersWithAnyInstructions) {
  using engine::detail::Instructions;
  for (const Instructions wanted : {Instructions::kAvx2, Instructions::kAvx512}) {
    BlockStream vectors({7}, std::min(wanted, engine::detail::best_instructions()));
    BlockStream portable({7}, Instructions::kPortable);
    for (const int shape : {1, 3, BlockStream::kLargestShape}) {
      std::vector<double> one(1001);
      std::vector<double> other(1001);
      vectors.fill_erlang(one, shape, 2);
      portable.fill_erlang(other, shape, 2);
      EXPECT_EQ(one, other);
    }
    std::vector<std::uint64_t> one(64);
    std::vector<std::uint64_t> other(64);
    vectors.fill_bits(one);
    portable.fill_bits(other);
    EXPECT_EQ(one, other);
  }
}

// Against the scalar generator, which has its authors' test vector, and the standard logarithm.
TEST(BlockStream, IsFourScalarStreamsAndTheirLogarithms) {
  engine::RandomStream seeder(engine::StreamKey{7});
  std::array<std::array<std::uint64_t, 4>, 4> states{};
  for (std::size_t i = 0; i < 16; ++i) states[i % 4][i / 4] = seeder();
  std::vector<engine::RandomStream> lanes(states.begin(), states.end());
  std::vector<double> draws(100'000);
  BlockStream({7}).fill_exponential(draws, 1);
  for (std::size_t i = 0; i < draws.size(); ++i) {
    const double exact = -std::log((static_cast<double>(lanes[i % 4]() >> 12U) + 0.5) * 0x1p-52);
    ASSERT_NEAR(draws[i], exact, 1e-15 * exact);
  }
}

}  // namespace
}  // namespace stockproof::test
