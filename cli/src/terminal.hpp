#pragma once

#include <chrono>
#include <cstdint>

#include "stockproof/engine/experiment.hpp"

namespace stockproof::cli {

/// While it lives, a simulation shows its progress if standard error is a terminal, and
/// Ctrl-C stops the simulation instead of the program.
class WatchedRun {
 public:
  explicit WatchedRun(unsigned threads);
  WatchedRun(const WatchedRun&) = delete;
  WatchedRun& operator=(const WatchedRun&) = delete;
  ~WatchedRun();

  [[nodiscard]] const engine::Control& control() const { return control_; }

  /// Replaces the progress line with the time taken.
  void finish(std::uint64_t events);

 private:
  using Clock = std::chrono::steady_clock;

  void update(const engine::Progress& progress);
  void clear_line();

  engine::Control control_;
  Clock::time_point started_ = Clock::now();
  Clock::time_point shown_ = started_;
  bool on_terminal_;
  bool catching_interrupt_ = false;
  bool line_shown_ = false;
};

}  // namespace stockproof::cli
