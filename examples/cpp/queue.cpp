// The engine alone: an M/M/c queue, checked against Erlang's C formula.

#include <cmath>
#include <iostream>
#include <random>
#include <stockproof/engine/event_queue.hpp>
#include <stockproof/engine/experiment.hpp>
#include <stockproof/engine/random_stream.hpp>
#include <utility>

namespace engine = stockproof::engine;
constexpr int kServers = 3;
constexpr double kLoad = 2.4;  // customers in one mean service time

struct Queue : engine::Replication {
  explicit Queue(const engine::StreamKey& key) : random(key) { schedule(1, kLoad); }

  void schedule(int change, double rate) {
    events.schedule(now() + std::exponential_distribution(rate)(random), 0, change);
  }
  std::uint64_t advance(double until, std::uint64_t max_events) override {
    for (std::uint64_t handled = 0; handled < max_events; ++handled) {
      const double before = now();
      const std::optional<int> change = events.next_before(until);
      if (present >= kServers) time_full += now() - before;
      if (!change) return handled;
      present += *change;
      if (*change > 0) schedule(1, kLoad);
      if (*change > 0 ? present <= kServers : present >= kServers) schedule(-1, 1);
    }
    return max_events;
  }
  double now() const override { return events.now(); }
  void take_totals(std::span<double> totals) override { totals[0] += std::exchange(time_full, 0); }

  engine::EventQueue<int> events;  // each is a change in the number present
  engine::RandomStream random;
  int present = 0;
  double time_full = 0;
};

int main() {
  engine::Model model{.total_count = 1, .measures = {{0}}, .watched = {0}, .event_rate = 2 * kLoad};
  model.start = [](std::uint64_t seed, std::uint64_t replication) {
    return std::make_unique<Queue>(engine::StreamKey{seed, replication});
  };
  const engine::Estimate wait = engine::run_experiment(model, {}).estimates.at(0);

  double lost = 1;
  for (int servers = 1; servers <= kServers; ++servers) lost /= lost + servers / kLoad;
  const double exact = lost / (1 - kLoad / kServers * (1 - lost));
  std::cout << "The chance of a wait is " << wait.mean << " +/- " << wait.half_width
            << "; Erlang C gives " << exact << ".\n";
  return std::abs(wait.mean - exact) < 4 * wait.standard_error ? 0 : 1;
}
