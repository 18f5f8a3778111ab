#pragma once

#include <algorithm>
#include <cstdint>
#include <variant>

#include "network_model.hpp"

namespace stockproof::detail {

/// Chooses how much time the tree kernel handles at once: enough to make its loops long, and little
/// enough for the cache.
class WindowLength {
 public:
  explicit WindowLength(const NetworkModel& network)
      : least_steps_(least_steps(static_cast<double>(network.places.size()))) {
    for (const NodeModel& model : network.nodes) {
      if (!model.arrivals) continue;
      double levels = 1;
      for (Index point = model.first_point; network.places[point].supplier; ++levels)
        point = *network.places[point].supplier;
      const double paths = levels * static_cast<double>(model.copies);
      step_rate_ += paths * arrival_rate(model.node->demand);
      if (const auto* renewal = std::get_if<RenewalArrivals>(&model.node->demand.arrivals)) {
        const double gap = mean(renewal->interarrival);
        excess_steps_ += paths * variance(renewal->interarrival) / (gap * gap);
      }
    }
  }

  /// A window is held in memory and cannot be interrupted, so its demands must not come in vast
  /// bursts. By Lorden's inequality, their mean excess is at most the gaps' squared variation.
  [[nodiscard]] bool bounds_the_work() const { return excess_steps_ <= 4 * least_steps_ + 1e6; }

  [[nodiscard]] double for_at_most(std::uint64_t events) const {
    const double steps = std::max(least_steps_, std::min(kSteps, static_cast<double>(events)));
    return step_rate_ > 0 ? steps / step_rate_ : kNever;
  }

 private:
  // A step is a demand, or an order that it might set off at one level.
  static constexpr double kSteps = 4096;

  // Each window visits every point, which takes several steps to repay. A vast tree makes do with
  // fewer, to save memory.
  static double least_steps(double points) { return std::clamp(1e6, 8 * points, 64 * points); }

  double least_steps_;
  double step_rate_ = 0;
  double excess_steps_ = 0;
};

/// For a single node that the tree kernel covers too. Its sweeps need not merge the demands and
/// deliveries, which pays unless there are long runs of demands between orders.
inline bool is_quicker_in_windows(const NetworkModel& network) {
  constexpr Quantity kLongRun = 50;
  return cycle_units(network.nodes.front().node->policy) < kLongRun &&
         WindowLength(network).bounds_the_work();
}

}  // namespace stockproof::detail
