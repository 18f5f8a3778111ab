// One node with a machine, demands of one unit and backorders. For each block of demands, it works
// out when the machine finishes its units, and then matches the two lists.

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <span>
#include <utility>

#include "kernels/demand_runs.hpp"
#include "kernels/kernel.hpp"
#include "kernels/unit_matching.hpp"
#include "metrics/totals.hpp"

namespace stockproof::detail {
namespace {

class MachinePath final : public engine::Replication {
 public:
  MachinePath(const NetworkModel& network, const DecisionTables& tables, const PathKey& key)
      : MachinePath(network, network.nodes.front(), tables.front().front(),
                    key.streams(network.nodes.front(), 0)) {}

  [[gnu::flatten]] std::uint64_t advance(double until, std::uint64_t max_events) override {
    std::uint64_t handled = 0;
    if (!(until > now_) || max_events == 0) return handled;
    if (!std::exchange(has_started_, true)) {
      review(0);
      ++handled;
    }
    while (handled < max_events && now_ < until) handled += take_window(until);
    return handled;
  }

  [[nodiscard]] double now() const override { return now_; }

  void take_totals(std::span<double> totals) override {
    add_tally(close_tally(tally_, model_, now_, &customers_, &production_times_), network_, 0,
              totals);
  }

 private:
  static constexpr Quantity kMostUnits = 4 * kBlock;  // in a window

  MachinePath(const NetworkModel& network, const NodeModel& model, const DecisionTable& table,
              const Streams& streams)
      : net_(model.initial_stock),
        timing_(model.timing),
        production_times_(model.production_time, streams, Purpose::kProductionTimes),
        setup_times_(model.setup_time, streams, Purpose::kSetupTimes),
        customers_(model, streams),
        network_(network),
        model_(model),
        table_(table) {}

  // It ends with the block of demands, at `until` or when the list of units is full. Returns the
  // number of its events.
  std::uint64_t take_window(double until) {
    const std::span<const double> listed = list_demands(until);
    // A job that ends with the last demand comes before it.
    double limit = std::min(until, std::nextafter(listed.back(), kNever));
    const std::uint64_t setups = run_machine(limit);
    if (made_ == kMostUnits) limit = units_.back();
    const std::span<const double> taken =
        listed.back() < limit
            ? listed
            : listed.first(std::ranges::lower_bound(listed, limit) - listed.begin());
    const TimeWindow window{now_, std::min(limit, listed.back())};
    UnitMatching matching(net_, taken, window, made_at_);
    for (const double time : std::span(units_).first(made_)) matching.receive(1, time);
    if (made_ > 0) made_at_ = units_[made_ - 1];
    net_ = matching.close(tally_);
    tally_.units_ordered += static_cast<double>(made_);
    now_ = window.end;
    if (!taken.empty()) {
      customers_.skip(taken.size() - 1, taken.back());
      customers_.advance();
    }
    return taken.size() + made_ + setups;
  }

  // To the end of the block, or to the first that does not come before `until`.
  std::span<const double> list_demands(double until) {
    const DemandRun run = scan_demands<Features{}>(
        customers_, until, kPlenty,
        [this](Quantity before, Quantity /*size*/, double time) { demands_[before] = time; });
    demands_[run.demands] = run.next_time;
    listed_ = run.units + 1;
    demands_[listed_] = kNever;
    return std::span(demands_).first(listed_);
  }

  // Returns the number of set-ups that end before `limit`.
  std::uint64_t run_machine(double limit) {
    std::uint64_t setups = 0;
    for (made_ = seen_ = 0; made_ < kMostUnits;) {
      if (job_end_ == kNever) wait_for_order(limit);
      if (job_end_ >= limit) break;
      if (std::exchange(is_setting_up_, false)) {
        job_end_ = timing_.end_of_wait(job_end_, production_times_.next());
        ++setups;
      } else if (const std::optional<Quantity> level = table_.produce_up_to()) {
        make_up_to(*level, limit);
      } else {
        make_units(limit, [&](Quantity made, double now) {
          if (--left_to_make_ > 0) return true;
          while (demands_[seen_] < now) ++seen_;
          left_to_make_ = quantity_due(net_ + made - seen_, now);
          return left_to_make_ > 0;
        });
      }
    }
    return setups;
  }

  void make_up_to(Quantity level, double limit) {
    // The stock is below the level once more than `surplus + made` demands have come.
    const auto is_below = [&, surplus = net_ - level](Quantity made, double now) {
      return surplus + made < 0 || demands_[std::min(surplus + made, listed_)] < now;
    };
    if (!model_.features.has(Feature::kOrderSizes)) return make_units(limit, is_below);
    make_units(limit, [&](Quantity made, double now) {
      if (--left_to_make_ == 0 && is_below(made, now)) left_to_make_ = model_.sizes.multiple;
      return left_to_make_ > 0;
    });
  }

  template <class GoesOn>
  void make_units(double limit, GoesOn goes_on) {
    const Timing timing = timing_;
    double time = job_end_;
    Quantity made = made_;
    while (time < limit && made < kMostUnits) {
      units_[made++] = time;
      if (!goes_on(made, time)) {
        time = kNever;
        break;
      }
      const double length = production_times_.next();
      // Each unit waits for this sum, which the slack would make three times as slow.
      time = timing.tie_slack > 0 ? timing.end_of_wait(time, length) : time + length;
    }
    job_end_ = time;
    made_ = made;
  }

  // It passes over the demands that leave the stock above the reorder point.
  void wait_for_order(double limit) {
    seen_ = std::max(seen_, net_ + made_ - std::min(table_.reorder_point(), kPlenty) - 1);
    while (job_end_ == kNever && seen_ < listed_ && demands_[seen_] < limit)
      review(demands_[seen_++]);
  }

  void review(double now) {
    left_to_make_ = quantity_due(net_ + made_ - seen_, now);
    if (left_to_make_ == 0) return;
    if (table_.produce_up_to()) left_to_make_ = model_.sizes.smallest;
    ++tally_.orders;
    const double setup = setup_times_.next();
    is_setting_up_ = setup > 0;
    job_end_ =
        end_of_positive_wait(timing_, now, is_setting_up_ ? setup : production_times_.next());
  }

  [[nodiscard]] Quantity quantity_due(Quantity net, double now) const {
    if (net > table_.reorder_point()) return 0;
    return table_.decide(*model_.rule, net, false, net, now).quantity;
  }

  double now_ = 0;
  double job_end_ = kNever;
  double made_at_ = -1;        // of the last unit before the window
  Quantity net_;               // at the window's start; the position too, as nothing is on order
  Quantity left_to_make_ = 0;  // before the machine may next stop
  bool is_setting_up_ = false;
  bool has_started_ = false;
  Timing timing_;
  Draws production_times_;
  Draws setup_times_;
  Tally tally_;
  Customers customers_;

  // The times of the window's demands and finished units.
  std::array<double, kBlock + 1> demands_{};
  std::array<double, kMostUnits> units_{};
  Quantity listed_ = 0;  // demands, which kNever follows
  Quantity seen_ = 0;    // demands before the last review
  Quantity made_ = 0;

  const NetworkModel& network_;
  const NodeModel& model_;
  const DecisionTable& table_;
};

}  // namespace

Kernel machine_kernel() {
  return {"machine",
          {Feature::kMachine},
          {Feature::kPoissonDemand, Feature::kRenewalDemand, Feature::kSetupTime,
           Feature::kInitialStock, Feature::kResolution, Feature::kOrderSizes},
          paths_of<MachinePath>};
}

}  // namespace stockproof::detail
