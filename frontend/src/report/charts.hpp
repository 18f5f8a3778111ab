#pragma once

// The plots of each kind of result. Some of them simulate or solve a little more.

#include <cstdint>
#include <vector>

#include "report/chart.hpp"
#include "stockproof/fit.hpp"
#include "stockproof/next_order.hpp"
#include "stockproof/stress.hpp"
#include "stockproof/sweep.hpp"
#include "stockproof/validate.hpp"

namespace stockproof::detail {

Charts charts_of(const Scenario& scenario, const Simulation& simulation);
Charts charts_of(const Scenario& scenario, const Analysis& analysis);
Charts charts_of(const Scenario& scenario, const Validation& validation);
Charts charts_of(const Scenario& scenario, const Optimum& optimum);
Charts charts_of(const Scenario& scenario, const SimulatedOptimum& optimum);
Charts charts_of(const Scenario& scenario, const NextOrder& order);
Charts charts_of(const Scenario& scenario, const Stress& stress);
Charts charts_of(const History& history, const Fit& fit);
Charts charts_of(const std::vector<Fit>& fits);

/// Demand, levels and service through the cycle or the horizon. None if there are no periods.
Charts period_charts(const Scenario& scenario, const Analysis& analysis,
                     const Simulation& simulation);
/// The mean of the first node's, which varies.
Chart demand_by_period(const Scenario& scenario);

/// Of the first copy of the first few nodes. None if the scenario cannot be simulated.
Charts sample_paths(const Scenario& scenario);
/// The share of the time at each level of one node's net stock, in bins of `width` levels.
ChartSeries simulated_stock(const Scenario& scenario, const Simulation& simulation, Quantity lowest,
                            Quantity width, std::size_t bins);

/// As the levels of `best` rise and fall. It has no series if the policy has no levels.
Chart cost_by_service(const Scenario& best, Metric service, const NearbyCosts& cost);

ChartPoint with_interval(double x, const Estimate& estimate);
Chart histogram_chart(const std::string& label, std::vector<double> values,
                      const std::string& counted);

/// A fair sample of a sweep's rows, of bounded size.
class SweepSample {
 public:
  void add(const Row& row, const SweepSummary& summary);
  [[nodiscard]] Charts charts(const SweepSummary& summary) const;
  [[nodiscard]] const std::vector<Row>& first_rows() const { return first_rows_; }

 private:
  std::vector<Row> first_rows_;
  std::vector<std::size_t> columns_;  // of the results to plot
  std::vector<Row> sample_;           // the inputs, and then each of those with its half-width
};

}  // namespace stockproof::detail
