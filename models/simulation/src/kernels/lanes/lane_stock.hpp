#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <variant>
#include <vector>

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

  /// Adds a lane's to the totals. Every period that starts before `now` has been run, and no other.
  void take_totals(std::size_t lane, double now, std::span<double> totals);

 private:
  using Narrow = LaneAmounts<std::int32_t>;
  using Wide = LaneAmounts<double>;

  struct LastTally {
    std::int64_t period = 0;
    std::int64_t reviews = 0;
    double position = 0;
    double time = 0;
  };

  Tally take_tally(std::size_t lane, double now);
  template <class Amount>
  void take_period_totals(LaneAmounts<Amount>& amounts, std::size_t lane, double now,
                          std::span<double> totals);
  void add_controls(std::size_t lane, std::int64_t periods, double demanded, double orders,
                    Tally& tally);
  void spill_period_sums(Narrow& amounts);
  template <class Amount>
  void start(LaneAmounts<Amount>& amounts);
  template <class Amount>
  void take_in_late_deliveries(LaneAmounts<Amount>& amounts);
  [[nodiscard]] std::optional<double> narrow_range(const Narrow& amounts, double most_demand) const;
  template <class Amount>
  std::uint64_t run(LaneAmounts<Amount>& amounts, const LaneStretch& stretch);

  const LanePlan* plan_;
  std::size_t paths_;
  engine::detail::Instructions instructions_;
  std::int64_t period_ = 0;  // the next to be run
  std::int64_t reviews_ = 0;
  std::variant<Narrow, Wide> amounts_;
  LaneSums<double> sums_;                        // since each lane's last tally
  std::vector<LanePeriodSums<double>> spilled_;  // what 32 bits by period had no room for
  double room_used_ = 0;                         // a bound on the sums by period
  ByLane<std::int32_t> is_live_{};
  std::unique_ptr<LaneLeadTimes> lead_times_;
  std::array<LastTally, kLanes> last_{};
};

}  // namespace stockproof::detail
