#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "stockproof/engine/detail/replication_batch.hpp"

namespace stockproof::engine {

/// One sample path of a model, from time 0.
class Replication {
 public:
  virtual ~Replication() = default;

  /// Handles events before `until`, and returns how many it handled. It stops at `max_events`, or
  /// as soon after as its totals are whole. Fewer means that the clock has reached `until`.
  virtual std::uint64_t advance(double until, std::uint64_t max_events) = 0;

  [[nodiscard]] virtual double now() const = 0;

  /// Adds to `totals` what has accrued since the last call.
  virtual void take_totals(std::span<double> totals) = 0;
};

/// A long-run ratio of two totals, or of one total to time.
struct Measure {
  std::size_t numerator = 0;
  std::optional<std::size_t> denominator;
  double if_undefined = 0;  ///< the value when the denominator stayed at 0
};

/// What the engine needs to know of a model to estimate its long-run measures.
struct Model {
  /// Called from any thread. The path must depend on its two arguments alone.
  std::function<std::unique_ptr<Replication>(std::uint64_t seed, std::uint64_t replication)> start;

  std::size_t total_count = 0;
  std::vector<Measure> measures;
  std::size_t target = 0;            ///< the measure that must reach the requested precision
  double others_leeway = 10;         ///< the rest aim at this many times that precision
  std::vector<std::size_t> watched;  ///< the totals examined for warm-up and drift

  double event_rate = 1;  ///< roughly, per unit of time
  /// The longest cycle or delay known in advance, which a short run could mistake for stillness.
  double time_scale = 0;
  /// The measured time, over all replications, needed to meet the rare inputs that matter.
  double min_total_time = 0;
  /// Up to two totals whose mean is known to be 0, for use as control variates.
  std::vector<std::size_t> controls;

  detail::Batching batching;

  /// If the model's inputs repeat after this long, every warm-up, batch and horizon is a whole
  /// number of such cycles.
  double cycle = 0;
  /// If it is positive, each replication covers the times from 0 to this one, and the measures are
  /// expectations over them.
  double finite_horizon = 0;
};

}  // namespace stockproof::engine
