#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "stockproof/simulate.hpp"
#include "stockproof/trace.hpp"

namespace stockproof::detail {

struct Kernel;
struct NetworkModel;

enum class ShockKind { kDemandSurge, kOutage, kStockLoss };

/// Something that befalls a path once.
struct Shock {
  ShockKind kind = ShockKind::kDemandSurge;
  double at = 0;
  double duration = 0;
  double size = 1;  ///< the factor on demand, or the share of stock lost
  /// Empty for every node, or for an outage every node that has no supplier.
  std::string node;
};

/// A scenario made ready for any number of paths. The scenario must outlive it.
class Simulator {
 public:
  /// With `by_period`, the model also measures each period of a cycle or a planning horizon.
  explicit Simulator(const Scenario& scenario, bool by_period = false);
  Simulator(const Simulator&) = delete;
  Simulator& operator=(const Simulator&) = delete;
  ~Simulator();

  [[nodiscard]] const engine::Model& model() const { return model_; }
  /// Where a path's totals hold this metric of the whole system.
  [[nodiscard]] const engine::Measure& measure(Metric metric) const {
    return model_.measures[static_cast<std::size_t>(metric)];
  }

  /// Turns the estimates of the model's measures into metrics.
  void assign(std::span<const Estimate> estimates, Simulation& simulation) const;

  /// The kernel that `start` uses, or empty if it uses the general simulator.
  [[nodiscard]] std::string_view kernel() const;

  /// Batches that run all of these on one pass over their demands, which must be the same. A path's
  /// totals are each one's in turn. It has no `start` if their kernel cannot do that.
  static engine::detail::Batching share_demands(std::span<const Simulator* const> simulators);

  [[nodiscard]] std::unique_ptr<engine::Replication> start(std::uint64_t seed,
                                                           std::uint64_t replication) const;
  /// The same path on the general simulator, which alone takes shocks and writes traces.
  [[nodiscard]] std::unique_ptr<engine::Replication> start_general(
      std::uint64_t seed, std::uint64_t replication, const std::optional<Shock>& shock = {},
      const TraceSink* trace = nullptr) const;
  /// The most paths that it runs at once, which is 1 unless a policy takes batches.
  [[nodiscard]] std::size_t general_batch_size() const { return general_batch_size_; }
  /// A path for each entry of `shocks`, from replication `first` on.
  [[nodiscard]] std::unique_ptr<engine::detail::ReplicationBatch> start_general_batch(
      std::uint64_t seed, std::uint64_t first, std::span<const std::optional<Shock>> shocks,
      const TraceSink* trace = nullptr) const;

 private:
  const Scenario* scenario_;
  std::unique_ptr<const NetworkModel> network_;
  bool has_batched_reviews_ = false;
  std::size_t general_batch_size_ = 1;
  const Kernel* kernel_ = nullptr;
  engine::Model model_;
};

/// Throws InputError for a run past its own work limit, and NoAnswer if nothing was measured.
engine::Outcome run_as_set(const engine::Model& model, const RunSettings& run,
                           const engine::Control& control);

/// Whatever limits trust in the figures, in words.
std::vector<std::string> notes_on(const Simulation& simulation);

}  // namespace stockproof::detail
