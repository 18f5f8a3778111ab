#include <fmt/format.h>

#include "report/charts.hpp"
#include "stockproof/frontend/table.hpp"

namespace stockproof::detail {
namespace {

template <class Figure>
Chart by_variant(const Stress& stress, Chart chart, Mark mark, const Figure& figure) {
  for (const std::string& policy : stress.policies) chart.series.push_back({policy, mark});
  for (const Variant& variant : stress.variants) {
    for (std::size_t i = 0; i < variant.trials.size(); ++i) {
      if (!variant.trials[i].problem.empty()) continue;
      chart.series[i].points.push_back(
          with_interval(static_cast<double>(chart.categories.size()), figure(variant.trials[i])));
    }
    chart.categories.push_back(variant.name);
  }
  return chart;
}

// Stock on hand shows a shock best where sales are lost, and backorders elsewhere.
Chart recovery(const Stress& stress, const ShockTest& shock) {
  bool backorders = false;
  for (const ShockResponse& response : shock.responses) {
    for (const PathPoint& point : response.backorders)
      backorders = backorders || point.mean.mean > 0;
  }
  Chart chart{
      "Recovery from " + shock.name,
      fmt::format("The shock is {}. Each line is a mean, and its band holds 90% of the paths.",
                  shock.description),
      "time since the shock began", backorders ? "backorders" : "stock on hand"};
  for (std::size_t i = 0; i < shock.responses.size(); ++i) {
    const ShockResponse& response = shock.responses[i];
    ChartSeries& series = chart.series.emplace_back(ChartSeries{stress.policies[i]});
    for (std::size_t step = 0; step < response.times.size(); ++step) {
      const PathPoint& point = (backorders ? response.backorders : response.on_hand)[step];
      series.points.push_back(
          {response.times[step], point.mean.mean, point.low, point.high,
           fmt::format("at {}: {}, and {} with no shock", format_number(response.times[step]),
                       format_estimate(point.mean), format_number(point.normal))});
    }
  }
  return chart;
}

}  // namespace

Charts charts_of(const Scenario& /*scenario*/, const Stress& stress) {
  Charts charts;
  if (stress.policies.size() > 1) {
    charts.push_back(by_variant(stress,
                                {"Regret in each variant",
                                 "A policy's cost less the best one's, with paired 95% intervals.",
                                 "variant", "regret per unit of time"},
                                Mark::kBars, [](const Trial& trial) { return trial.regret; }));
  }
  charts.push_back(by_variant(
      stress, {"Cost in each variant", "With 95% intervals.", "variant", "cost per unit of time"},
      Mark::kBars, [](const Trial& trial) { return trial.metrics.at(Metric::kCost); }));
  charts.push_back(by_variant(
      stress, {"Fill rate in each variant", "With 95% intervals.", "variant", "fill rate"},
      Mark::kPoints, [](const Trial& trial) { return trial.metrics.at(Metric::kFillRate); }));
  for (const ShockTest& shock : stress.shocks) charts.push_back(recovery(stress, shock));
  return charts;
}

}  // namespace stockproof::detail
