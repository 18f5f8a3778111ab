#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <variant>

#include "kernels/lanes/lane_amounts.hpp"
#include "metrics/tally.hpp"

namespace stockproof::detail {

/// One node's stock, on up to kLanes paths.
class LaneStock {
 public:
  LaneStock(const LanePlan& plan, const PathKey& first, std::size_t paths,
            engine::detail::Instructions instructions);

  /// Runs the periods before `end`, which the block of demands must hold. Returns the events of the
  /// paths that have not been retired.
  std::uint64_t run_to(std::int64_t end, const LaneDemand& demand,
                       const Quantity* orders = nullptr);
  void retire(std::size_t lane) { is_live_[lane] = 0; }

  /// Under LanePlan::Rule::kGiven, what the coming period's review sees: each path's entries in
  /// turn.
  void read(StockField field, std::size_t width, Quantity* values) const;

  /// Every period that starts before `now` has been run, and no other.
  Tally take_tally(std::size_t lane, double now);

 private:
  using Narrow = LaneAmounts<std::int32_t>;
  using Wide = LaneAmounts<double>;

  struct LastTally {
    std::int64_t period = 0;
    std::int64_t reviews = 0;
    double position = 0;
  };

  template <class Amount>
  void start(LaneAmounts<Amount>& amounts);
  template <class Amount>
  void take_in_late_deliveries(LaneAmounts<Amount>& amounts);
  [[nodiscard]] bool stays_narrow(const Narrow& amounts, double most_demand) const;
  template <class Amount>
  std::uint64_t run(LaneAmounts<Amount>& amounts, const LaneStretch& stretch);

  const LanePlan* plan_;
  std::size_t paths_;
  engine::detail::Instructions instructions_;
  std::int64_t period_ = 0;  // the next to be run
  std::int64_t reviews_ = 0;
  std::variant<Narrow, Wide> amounts_;
  LaneSums<double> sums_;  // since each lane's last tally
  ByLane<std::int32_t> is_live_{};
  std::unique_ptr<LaneLeadTimes> lead_times_;
  std::array<LastTally, kLanes> last_{};
};

}  // namespace stockproof::detail
