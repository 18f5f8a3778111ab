#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>

namespace stockproof::engine {
class Replication;
struct Model;
}  // namespace stockproof::engine

namespace stockproof::engine::detail {

/// Replications that share a clock, so that a model can work on all of them at once. Each is the
/// path that `Model::start` gives for its number.
class ReplicationBatch {
 public:
  virtual ~ReplicationBatch() = default;

  /// As `Replication::advance`, with the events of every path that has not been retired.
  virtual std::uint64_t advance(double until, std::uint64_t max_events) = 0;

  [[nodiscard]] virtual double now() const = 0;

  /// Adds to `totals` what has accrued on one path since the last call for it.
  virtual void take_totals(std::size_t path, std::span<double> totals) = 0;

  /// Nothing more will be asked of this path.
  virtual void retire(std::size_t path) = 0;
};

struct Batching {
  std::size_t size = 1;  ///< the most paths in a batch
  /// Starts replications `first` to `first + count - 1`. If it is empty, the size is 1.
  std::function<std::unique_ptr<ReplicationBatch>(std::uint64_t seed, std::uint64_t first,
                                                  std::size_t count)>
      start;
  /// Where a step of one path costs as much as a step of many, the pilot run is quicker as the mean
  /// of several short paths.
  std::size_t pilot_paths = 1;
};

/// A batch of one as a plain replication, and the reverse.
std::unique_ptr<Replication> as_replication(std::unique_ptr<ReplicationBatch> batch);
std::unique_ptr<ReplicationBatch> as_batch(std::unique_ptr<Replication> replication);

/// For any model. The count is at most the size of its batches.
std::unique_ptr<ReplicationBatch> start_batch(const Model& model, std::uint64_t seed,
                                              std::uint64_t first, std::size_t count);

}  // namespace stockproof::engine::detail
