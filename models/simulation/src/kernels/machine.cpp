// One node with a machine, demands of one unit and backorders. While the machine runs, its units
// and the demands are merged with no branch to mispredict.

#include <algorithm>
#include <array>
#include <bit>
#include <span>
#include <utility>

#include "kernels/demand_runs.hpp"
#include "kernels/kernel.hpp"
#include "kernels/net_stock.hpp"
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
      review();
      ++handled;
    }
    for (; handled < max_events; ++handled) {
      handled += left_to_make_ > 1 && !is_setting_up_ ? merge_units_and_demands(until)
                                                      : take_demand_run(std::min(until, job_end_));
      now_ = std::min(std::min(job_end_, customers_.time()), until);
      if (now_ == until) break;
      job_end_ == now_ ? finish_job() : take_demand();
    }
    return handled;
  }

  [[nodiscard]] double now() const override { return now_; }

  void take_totals(std::span<double> totals) override {
    stock_.move_areas_to(tally_, now_);
    add_tally(close_tally(tally_, model_, now_, &customers_, &production_times_), network_, 0,
              totals);
  }

 private:
  MachinePath(const NetworkModel& network, const NodeModel& model, const DecisionTable& table,
              const Streams& streams)
      : stock_(model.initial_stock),
        timing_(model.timing),
        production_times_(model.production_time, streams, Purpose::kProductionTimes),
        setup_times_(model.setup_time, streams, Purpose::kSetupTimes),
        customers_(model, streams),
        network_(network),
        model_(model),
        table_(table) {
    constant_times_.fill(model.production_time.constant);
  }

  std::uint64_t merge_units_and_demands(double until) {
    const std::span<const double> gaps =
        std::span(customers_.block().gaps).subspan(customers_.index() + 1);
    Variates* const variates = production_times_.variates();
    const std::span<const double> times =
        variates != nullptr ? variates->drawn() : std::span<const double>(constant_times_);
    // A machine that runs to a level has one more unit to make for each demand.
    const Quantity chases = table_.produce_up_to() ? 1 : 0;
    const Timing timing = timing_;
    Quantity left = left_to_make_;
    NetStock stock = stock_;
    Quantity net = stock.net();
    Quantity short_units = 0;
    // Times order as their bits do, and whole numbers are chosen between with no branch.
    const auto bits = [](double time) { return std::bit_cast<std::int64_t>(time); };
    const auto time = [](std::int64_t pattern) { return std::bit_cast<double>(pattern); };
    std::int64_t demand = bits(customers_.time());
    std::int64_t supply = bits(job_end_);
    std::size_t demands = 0;
    std::size_t made = 0;
    while (demands < gaps.size() && made < times.size() && left > 1 &&
           std::min(demand, supply) < bits(until)) {
      const std::int64_t demanding = (demand - supply) >> 63U;  // all ones, or 0
      stock.hold(static_cast<double>(net), time(std::min(demand, supply)));
      const double finished = timing.tie_slack > 0 ? timing.end_of_wait(time(supply), times[made])
                                                   : time(supply) + times[made];
      demand ^= (demand ^ bits(time(demand) + gaps[demands])) & demanding;
      supply ^= (supply ^ bits(finished)) & ~demanding;
      short_units += (net <= 0 ? 1 : 0) & demanding;
      net += demanding | 1;
      left += (chases & demanding) + ~demanding;
      demands -= demanding;
      made -= ~demanding;
    }
    customers_.skip(demands, time(demand));
    if (variates != nullptr) variates->skip(made);
    left_to_make_ = left;
    tally_.demanded += static_cast<double>(demands);
    tally_.short_units += static_cast<double>(short_units);
    tally_.units_ordered += static_cast<double>(made);
    stock.set(net);
    stock_ = stock;
    job_end_ = time(supply);
    return demands + made;
  }

  std::uint64_t take_demand_run(double until) {
    const Quantity room = left_to_make_ > 0 ? kPlenty : stock_.net() - table_.reorder_point() - 1;
    if (room <= 0 || customers_.time() >= until) return 0;
    NetStock stock = stock_;
    auto level = static_cast<double>(stock.net());
    const DemandRun run = scan_demands<Features{}>(
        customers_, until, room,
        [&](Quantity /*before*/, Quantity /*size*/, double time) { stock.hold(level--, time); });
    customers_.skip(run.demands, run.next_time);
    tally_.demanded += static_cast<double>(run.units);
    tally_.short_units += static_cast<double>(std::max<Quantity>(run.units - stock.on_hand(), 0));
    stock.set(stock.net() - run.units);
    stock_ = stock;
    return run.demands;
  }

  void take_demand() {
    customers_.advance();
    ++tally_.demanded;
    tally_.short_units += stock_.net() <= 0 ? 1 : 0;
    stock_.change(-1, now_);
    if (left_to_make_ == 0) review();
  }

  void finish_job() {
    if (std::exchange(is_setting_up_, false)) return make_unit();
    ++tally_.units_ordered;
    stock_.change(1, now_);
    // Demands may have come since these were counted, so the last unit may not be the last.
    if (--left_to_make_ == 0) {
      const std::optional<Quantity> level = table_.produce_up_to();
      left_to_make_ = level ? std::max<Quantity>(0, *level - stock_.net()) : quantity_due();
    }
    if (left_to_make_ > 0) return make_unit();
    job_end_ = kNever;
  }

  void review() {
    left_to_make_ = quantity_due();
    if (left_to_make_ == 0) return;
    ++tally_.orders;
    const double setup = setup_times_.next();
    is_setting_up_ = setup > 0;
    job_end_ = timing_.end_of_wait(now_, is_setting_up_ ? setup : production_times_.next());
  }

  [[nodiscard]] Quantity quantity_due() const {
    if (stock_.net() > table_.reorder_point()) return 0;
    return table_.decide(*model_.rule, stock_.net(), false, stock_.net(), now_).quantity;
  }

  void make_unit() { job_end_ = timing_.end_of_wait(now_, production_times_.next()); }

  double now_ = 0;
  double job_end_ = kNever;
  NetStock stock_;             // and so the position, as nothing is on order
  Quantity left_to_make_ = 0;  // at least; it is positive while the machine runs
  bool is_setting_up_ = false;
  bool has_started_ = false;
  Timing timing_;
  Draws production_times_;
  Draws setup_times_;
  Tally tally_;
  Customers customers_;
  std::array<double, kBlock> constant_times_{};
  const NetworkModel& network_;
  const NodeModel& model_;
  const DecisionTable& table_;
};

}  // namespace

Kernel machine_kernel() {
  return {"machine",
          {Feature::kMachine},
          {Feature::kPoissonDemand, Feature::kRenewalDemand, Feature::kSetupTime,
           Feature::kInitialStock, Feature::kResolution},
          paths_of<MachinePath>};
}

}  // namespace stockproof::detail
