#pragma once

#include <chrono>
#include <string>

#include "stockproof/engine/experiment.hpp"

namespace stockproof::cli {

/// A line on standard error that is rewritten a few times a second, if that is a terminal.
class StatusLine {
 public:
  StatusLine();
  StatusLine(const StatusLine&) = delete;
  StatusLine& operator=(const StatusLine&) = delete;
  ~StatusLine() { clear(); }

  [[nodiscard]] bool is_due() const;
  void show(const std::string& line);
  /// With the time that is left. `given` were done before the run.
  void show_count(std::uint64_t done, std::uint64_t all, std::string_view what,
                  std::uint64_t given = 0);
  /// Of the work that comes before what is counted.
  void show_stage(const std::string& line);
  void clear();
  [[nodiscard]] double seconds() const;

 private:
  using Clock = std::chrono::steady_clock;

  Clock::time_point started_ = Clock::now();
  Clock::time_point shown_ = started_;
  double prepared_ = 0;
  bool on_terminal_;
  bool visible_ = false;
};

/// Connects a run to the status line and to the stop signals.
class WatchedRun {
 public:
  WatchedRun(unsigned threads, engine::detail::Team* team, StatusLine& status);
  WatchedRun(const WatchedRun&) = delete;
  WatchedRun& operator=(const WatchedRun&) = delete;

  [[nodiscard]] const engine::Control& control() const { return control_; }

 private:
  void update(const engine::Progress& progress);

  engine::Control control_;
  StatusLine& status_;
};

}  // namespace stockproof::cli
