#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "stockproof/engine/estimate.hpp"
#include "stockproof/engine/model.hpp"

namespace stockproof::engine {

namespace detail {
class Team;
}

/// What to run. The engine chooses whatever is left out; docs/methods/simulation.md says how.
struct Request {
  std::uint64_t seed = 1;
  std::optional<double> horizon;
  std::optional<double> warmup;
  std::optional<double> stagger;
  std::optional<std::uint64_t> replications;
  std::optional<double> precision;
  std::optional<std::uint64_t> max_events;
  std::optional<bool> control_variates;
};

/// What was run. As a Request, it gives the same estimates again.
struct Plan {
  std::uint64_t seed = 1;
  double horizon = 0;
  double warmup = 0;
  double stagger = 0;  ///< each warm-up and each horizon is longer by a random time up to this
  std::uint64_t replications = 0;
  double precision = 0;
  std::uint64_t max_events = 0;
  bool control_variates = false;
};

/// How far a run has come, and its estimate so far.
struct Progress {
  std::uint64_t events = 0;
  std::uint64_t planned_events = 0;  ///< 0 while the warm-up is being chosen
  std::optional<Estimate> target;
  double solver_steps = 0;  ///< above 0 while an exact solver is at work instead
};

/// How to run. Nothing here changes the estimates of a run that finishes.
struct Control {
  unsigned threads = 0;                              ///< 0 for all cores
  const std::atomic<bool>* stop = nullptr;           ///< once true, the run returns what it has
  std::function<void(const Progress&)> on_progress;  ///< called often, on the calling thread
  detail::Team* team = nullptr;

  [[nodiscard]] bool stopped() const { return stop != nullptr && *stop; }
};

/// Why a run ended.
enum class Ending { kComplete, kWorkLimit, kInterrupted };
/// The usual name. It is the alias because Clang 14 cannot follow one in `using enum Ending`.
using StopReason = Ending;

/// How far the estimates can be trusted.
struct Diagnosis {
  StopReason ending = StopReason::kComplete;
  bool precision_reached = false;
  bool settled = true;             ///< no trace of the starting state was found
  bool drifting = false;           ///< a watched total rose or fell through the whole run
  bool rare_inputs_met = true;     ///< the run covered the model's `min_total_time`
  bool from_batches = false;       ///< the intervals come from batches of one path
  std::uint64_t sample_count = 0;  ///< replications or batches behind each interval
};

/// The result of `run_experiment`.
struct Outcome {
  std::vector<Estimate> estimates;  ///< one for each measure; none if nothing was measured
  Plan plan;
  Diagnosis diagnosis;
  std::uint64_t events = 0;
};

/// `request` with its defaults filled in, and 0 for whatever only a run can choose.
Plan initial_plan(const Request& request);

/// Chooses a warm-up, and runs replications until the target measure is precise enough.
Outcome run_experiment(const Model& model, const Request& request, const Control& control = {});

}  // namespace stockproof::engine
