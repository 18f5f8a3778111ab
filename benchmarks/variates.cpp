#include <benchmark/benchmark.h>

#include <array>
#include <boost/random/exponential_distribution.hpp>
#include <random>

#include "stockproof/engine/detail/block_stream.hpp"

namespace stockproof::bench {
namespace {

using engine::detail::Instructions;

void time_blocks(benchmark::State& state, auto fill) {
  std::array<double, 64> block{};
  for ([[maybe_unused]] auto iteration : state) {
    fill(block);
    benchmark::DoNotOptimize(block);
  }
  state.SetItemsProcessed(state.iterations() * std::ssize(block));
}

void variates(benchmark::State& state, int shape, Instructions instructions) {
  if (instructions > engine::detail::best_instructions())
    return state.SkipWithError("this processor lacks the instructions");
  engine::detail::BlockStream stream({}, instructions);
  time_blocks(state, [&](auto& block) { stream.fill_erlang(block, shape, 1); });
}
BENCHMARK_CAPTURE(variates, exponential, 1, engine::detail::best_instructions());
BENCHMARK_CAPTURE(variates, exponential_avx2, 1, Instructions::kAvx2);
BENCHMARK_CAPTURE(variates, exponential_portable, 1, Instructions::kPortable);
BENCHMARK_CAPTURE(variates, erlang_8, 8, engine::detail::best_instructions());
BENCHMARK_CAPTURE(variates, erlang_8_avx2, 8, Instructions::kAvx2);
BENCHMARK_CAPTURE(variates, erlang_8_portable, 8, Instructions::kPortable);

void variates(benchmark::State& state, auto generator, auto distribution) {
  time_blocks(state, [&](auto& block) {
    for (double& value : block) value = distribution(generator);
  });
}
BENCHMARK_CAPTURE(variates, exponential_boost, engine::RandomStream(engine::StreamKey{}),
                  boost::random::exponential_distribution<double>());
BENCHMARK_CAPTURE(variates, exponential_std, std::mt19937_64(),
                  std::exponential_distribution<double>());
BENCHMARK_CAPTURE(variates, erlang_8_std, std::mt19937_64(), std::gamma_distribution<double>(8));

}  // namespace
}  // namespace stockproof::bench
