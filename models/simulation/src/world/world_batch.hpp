#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <span>
#include <vector>

#include "stockproof/engine/detail/replication_batch.hpp"
#include "world/world.hpp"

namespace stockproof::detail {

/// Paths of the general simulator that keep in step, so that a batch policy can decide each review
/// for all of them in one call.
class WorldBatch final : public engine::detail::ReplicationBatch {
 public:
  /// There is a path for each entry of `shocks`. They are brought level at least once a `stride`.
  WorldBatch(const NetworkModel& network, const PathKey& first,
             std::span<const std::optional<Shock>> shocks, const TraceSink* trace, double stride);

  std::uint64_t advance(double until, std::uint64_t max_events) override;
  [[nodiscard]] double now() const override { return worlds_.front().now(); }
  void take_totals(std::size_t path, std::span<double> totals) override {
    worlds_[path].take_totals(totals);
  }
  /// It goes on, uncounted, since the policy expects every path in each call.
  void retire(std::size_t path) override { is_retired_[path] = true; }

 private:
  void decide_review(Index point);

  const NetworkModel& network_;
  double stride_;
  std::deque<World> worlds_;
  std::vector<bool> is_retired_;
  std::map<Index, BatchPolicy> policies_;  // by stock point
  std::vector<Quantity> orders_;
};

}  // namespace stockproof::detail
