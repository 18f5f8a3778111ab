#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "batch_series.hpp"
#include "sample.hpp"
#include "stockproof/engine/experiment.hpp"

namespace stockproof::engine::detail {

/// An interval from fewer samples is not to be trusted.
constexpr std::uint64_t kFewestSamples = 16;
/// A horizon is measured in so many equal parts.
constexpr std::size_t kStretches = 16;

/// What is kept of one replication.
struct ReplicationRecord {
  bool cut_short = false;
  Sample whole;
  std::vector<double> profiles;   ///< by stretch, and then watched total
  std::vector<Sample> stretches;  ///< of the first replication only
  std::vector<Sample> batches;    ///< of a long replication among the first

  /// As plain numbers, it can pass between processes.
  void pack(std::vector<double>& values) const;
  /// Takes one from the front of the values.
  static ReplicationRecord unpack(std::span<const double>& values, const Model& model);
};

/// Says when a replication is to be sampled, and makes its record from the samples.
class Recorder {
 public:
  Recorder(const Model& model, const Plan& plan, std::uint64_t replication);

  [[nodiscard]] double next_stop() const;
  /// The sample ends at that stop, unless it was cut short. Returns whether more are wanted.
  bool add(const Sample& sample, bool cut_short);

  [[nodiscard]] ReplicationRecord finish();

 private:
  void close_stretch(const Sample& stretch);

  const Model* model_;
  bool is_first_;
  double start_;
  double length_;
  double parts_;  // in a stretch
  double part_length_;
  double parts_at_stop_ = 0;
  std::size_t stretches_done_ = 0;
  Sample stretch_;
  BatchSeries series_;
  ReplicationRecord record_;
};

}  // namespace stockproof::engine::detail
