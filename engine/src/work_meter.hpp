#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <optional>
#include <thread>
#include <vector>

#include "sample.hpp"
#include "stockproof/engine/experiment.hpp"

namespace stockproof::engine::detail {

/// Counts events over all threads, and connects them to the caller's Control.
class WorkMeter {
 public:
  explicit WorkMeter(const Control& control) : control_(control) {}

  void count(std::uint64_t events);
  void expect(std::uint64_t more_events, const std::optional<Estimate>& target);

  [[nodiscard]] std::uint64_t events() const { return events_; }
  [[nodiscard]] bool stopped() const { return control_.stopped(); }
  [[nodiscard]] const Control& control() const { return control_; }

 private:
  const Control& control_;
  std::thread::id caller_ = std::this_thread::get_id();
  std::atomic<std::uint64_t> events_ = 0;
  Progress progress_;  // touched by the calling thread only
};

/// A batch of replications that stops early when it has used its share of events or the run is
/// interrupted.
class MeteredPaths {
 public:
  MeteredPaths(const Model& model, std::uint64_t seed, std::uint64_t first, std::size_t count,
               std::uint64_t events_each, WorkMeter& meter);

  /// Or as far as the paths get.
  void run_to(double until);
  /// Puts in `sample` what one path has accrued since its last.
  void take_sample(std::size_t path, Sample& sample);
  void retire(std::size_t path) { paths_->retire(path); }

  [[nodiscard]] double now() const { return paths_->now(); }
  [[nodiscard]] std::uint64_t events() const { return events_; }
  [[nodiscard]] bool cut_short() const { return cut_short_; }

 private:
  std::unique_ptr<ReplicationBatch> paths_;
  std::vector<double> sampled_at_;
  std::size_t total_count_;
  std::uint64_t events_left_;
  std::uint64_t events_ = 0;
  WorkMeter& meter_;
  bool cut_short_ = false;
};

}  // namespace stockproof::engine::detail
