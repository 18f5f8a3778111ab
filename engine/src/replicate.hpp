#pragma once

#include <cstdint>
#include <vector>

#include "estimator.hpp"
#include "replication_record.hpp"
#include "sample.hpp"
#include "stockproof/engine/experiment.hpp"
#include "work_meter.hpp"

namespace stockproof::engine::detail {

/// Independent replications of one warm-up and horizon, to which more can be added.
class ReplicationSet {
 public:
  ReplicationSet(const Model& model, const Plan& plan);

  /// Runs `count` more, each stopping early if it passes `events_each`.
  void extend(std::uint64_t count, std::uint64_t events_each, WorkMeter& meter);

  [[nodiscard]] const Estimator& estimator() const { return estimator_; }
  /// Batches of the first replications, if those are long. They serve a run that is interrupted
  /// before enough replications have ended.
  [[nodiscard]] const Estimator& over_batches() const { return over_batches_; }
  /// The replications that an interrupt cut short. Their lengths differ too much for an interval.
  [[nodiscard]] const Estimator& fragments() const { return fragments_; }
  /// Equal stretches of the first replication: the only source of an interval while it is alone.
  [[nodiscard]] const std::vector<Sample>& first_batches() const { return first_batches_; }
  [[nodiscard]] bool cut_short() const { return cut_short_; }
  /// Whether the watched totals differ between the two halves of the horizon beyond chance.
  [[nodiscard]] bool halves_differ() const;
  /// Whether a watched total rises or falls all along the horizon, on average.
  [[nodiscard]] bool drifting() const;

 private:
  std::vector<double> run_batch(std::uint64_t first, std::size_t count, std::uint64_t events_each,
                                WorkMeter& meter) const;
  void record(const ReplicationRecord& result, bool interrupted);

  const Model* model_;
  Plan plan_;
  std::uint64_t started_ = 0;
  Estimator estimator_;
  Estimator over_batches_;
  Estimator fragments_;
  Estimator half_differences_;
  std::vector<std::vector<double>> profiles_;  // by watched total and stretch, over replications
  std::vector<Sample> first_batches_;
  bool cut_short_ = false;
};

}  // namespace stockproof::engine::detail
