#include <memory>

#include "search/search_runs.hpp"

namespace stockproof::detail {

NearbyCosts nearby_costs(const Scenario& best) {
  constexpr double kWorkForEach = 2e7;
  struct Shared {
    explicit Shared(const Scenario& centre)
        : runs(centre, 32 * kWorkForEach, control), sample(runs.sample(centre, 1.0 / 32, 8)) {}

    engine::Control control;
    SearchRuns runs;
    RunSettings sample;
  };
  Scenario centre = best;
  centre.run.max_events.reset();
  return [shared = std::make_shared<Shared>(centre)](const Scenario& near) {
    return shared->runs.compare({near}, shared->sample).members.front().metrics;
  };
}

}  // namespace stockproof::detail
