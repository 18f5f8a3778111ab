// The hold model: take the next event and schedule one an exponential time later.

#include <benchmark/benchmark.h>

#include <boost/random/exponential_distribution.hpp>
#include <limits>

#include "stockproof/engine/event_queue.hpp"
#include "stockproof/engine/random_stream.hpp"

namespace stockproof::bench {
namespace {

template <class Queue>
void hold(benchmark::State& state) {
  engine::RandomStream stream(engine::StreamKey{});
  boost::random::exponential_distribution<double> delay;
  Queue queue;
  for (std::int64_t i = 0; i < state.range(0); ++i) queue.schedule(delay(stream), 0, i);
  for ([[maybe_unused]] auto iteration : state) {
    const std::int64_t payload = *queue.next_before(std::numeric_limits<double>::max());
    queue.schedule(queue.now() + delay(stream), 0, payload);
  }
  state.SetItemsProcessed(state.iterations());
}

using BoostQueue = engine::EventQueue<std::int64_t>;
using FusedQueue = engine::FusedEventQueue<std::int64_t>;
BENCHMARK_TEMPLATE(hold, BoostQueue)->Arg(3)->Arg(100)->Arg(10'000)->Arg(1'000'000);
BENCHMARK_TEMPLATE(hold, FusedQueue)->Arg(3)->Arg(100)->Arg(10'000)->Arg(1'000'000);

}  // namespace
}  // namespace stockproof::bench
