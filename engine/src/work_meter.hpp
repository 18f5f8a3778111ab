#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <optional>
#include <thread>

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

/// A replication that stops early when it has used its share of events or the run is interrupted.
class MeteredPath {
 public:
  MeteredPath(const Model& model, std::uint64_t seed, std::uint64_t replication,
              std::uint64_t max_events, WorkMeter& meter);

  /// The totals from the present up to `until`, or as far as the path got.
  Sample run_to(double until);

  [[nodiscard]] double now() const { return path_->now(); }
  [[nodiscard]] std::uint64_t events() const { return events_; }
  [[nodiscard]] bool cut_short() const { return cut_short_; }

 private:
  std::unique_ptr<Replication> path_;
  std::size_t total_count_;
  std::uint64_t events_left_;
  std::uint64_t events_ = 0;
  WorkMeter& meter_;
  bool cut_short_ = false;
};

}  // namespace stockproof::engine::detail
