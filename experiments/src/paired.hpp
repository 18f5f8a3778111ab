#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "stockproof/simulate.hpp"

namespace stockproof::detail {

/// Scenarios with the same demand, run side by side on common random numbers.
struct Paired {
  std::vector<Simulation> members;  ///< each with the system's metrics, and the run they shared
  std::vector<std::vector<Estimate>> cost_gaps;  ///< [i][j] is i's less j's
  std::vector<std::vector<Estimate>> fill_gaps;
};

/// The precision applies to their mean cost.
Paired simulate_paired(std::span<const Scenario> scenarios, const RunSettings& run,
                       const engine::Control& control);

/// The same without the gaps, whose number grows with the square of the scenarios'. Where the lanes
/// kernel covers them all, either function draws each demand once for all of them.
std::vector<Simulation> simulate_together(std::span<const Scenario> scenarios,
                                          const RunSettings& run, const engine::Control& control);

/// A seed for one part of an experiment, whose streams no other part or plain run meets.
std::uint64_t fresh_seed(std::uint64_t seed, std::uint64_t part);

/// Adds up the events of an experiment's many runs, and reports their progress as one.
class ProgressMeter {
 public:
  explicit ProgressMeter(const engine::Control& outer);
  ProgressMeter(const ProgressMeter&) = delete;
  ProgressMeter& operator=(const ProgressMeter&) = delete;

  [[nodiscard]] const engine::Control& control() const { return inner_; }
  [[nodiscard]] std::uint64_t events() const { return events_; }
  /// Throws NoAnswer if the experiment has been interrupted.
  void count(std::uint64_t events);
  void set_share_done(double share) { share_ = share; }

 private:
  void report(std::uint64_t events) const;

  const engine::Control& outer_;
  engine::Control inner_;
  std::uint64_t events_ = 0;
  double share_ = 0;
};

}  // namespace stockproof::detail
