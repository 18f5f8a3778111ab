#include <algorithm>

#include "report/charts.hpp"
#include "stockproof/detail/calendar_dates.hpp"
#include "stockproof/detail/policy_schedule.hpp"
#include "stockproof/detail/policy_table.hpp"
#include "stockproof/detail/resolution.hpp"

namespace stockproof::detail {
namespace {

constexpr std::size_t kMostNamedPeriods = 14;

/// A few periods are named one by one, and many lie along an axis of time.
class PeriodAxis {
 public:
  explicit PeriodAxis(const Scenario& scenario) : timetable_(timetable_of(scenario.nodes).value()) {
    const PeriodLabels labels(scenario);
    blank_.x_label = scenario.start ? "period" : "period, by its starting time";
    for (std::size_t row = 0; is_named() && row < timetable_.rows(); ++row)
      blank_.categories.push_back(labels.at(timetable_.start_of_row(row)));
    if (scenario.start) blank_.x_text = [labels](double time) { return labels.at(time); };
  }

  [[nodiscard]] bool is_named() const { return timetable_.rows() <= kMostNamedPeriods; }

  [[nodiscard]] Chart chart(const std::string& title, const std::string& caption,
                            const std::string& y_label) const {
    Chart chart = blank_;
    chart.title = title + (timetable_.horizon ? " over the horizon" : " through the cycle");
    chart.caption = caption;
    chart.y_label = y_label;
    return chart;
  }

  /// `value_in(row, time)` gives an Estimate.
  [[nodiscard]] ChartSeries series(const std::string& name, Mark mark, const auto& value_in) const {
    ChartSeries series{name, mark == Mark::kBars && !is_named() ? Mark::kLine : mark};
    for (std::size_t row = 0; row < timetable_.rows(); ++row) {
      const double time = timetable_.start_of_row(row);
      series.points.push_back(
          with_interval(is_named() ? static_cast<double>(row) : time, value_in(row, time)));
    }
    return series;
  }

 private:
  Timetable timetable_;
  Chart blank_;
};

Estimate as_estimate(double exact) {
  return {exact, HUGE_VAL};
}

Estimate as_estimate(const Estimate& estimate) {
  return estimate;
}

template <class Value>
ChartSeries metric_series(const PeriodAxis& axis, const std::string& name, Mark mark,
                          const std::vector<PeriodMetrics<Value>>& periods, Metric metric) {
  return axis.series(name, mark, [&](std::size_t row, double) {
    return as_estimate(periods[row].metrics.at(metric));
  });
}

// A level that stands for never ordering would flatten the rest, so it leaves a gap.
void add_levels(const PeriodAxis& axis, const Node& node, Chart& chart) {
  const double lowest =
      -2 * static_cast<double>(std::abs(top_level(node.policy))) * node.resolution - 2;
  for (const PolicyParameter& parameter : form_of(node.policy.type).parameters) {
    const auto* real = std::get_if<PolicyParameter::Time>(&parameter.member);
    if (real != nullptr && parameter.role != ParameterRole::kTarget) continue;
    chart.series.push_back(
        axis.series(std::string(parameter.name), Mark::kDashes, [&](std::size_t, double time) {
          const Policy& entry = policy_at(node.policy, time);
          const double level =
              real != nullptr ? (entry.**real).value() * node.resolution
                              : in_units(amounts_of(entry, parameter).front(), node.resolution);
          return as_estimate(level < lowest ? NAN : level);
        }));
  }
}

template <class Result>
Charts charts_by_period(const Scenario& scenario, const Result& result,
                        const std::string& caption) {
  constexpr std::size_t kMostNodes = 3;
  const PeriodAxis axis(scenario);
  const auto& periods = result.by_period;
  Chart flows = axis.chart("Demand and orders", caption, "units per unit of time");
  flows.series = {
      axis.series("demand", Mark::kBars,
                  [&](std::size_t row, double) { return as_estimate(periods[row].demand); }),
      axis.series("ordered", Mark::kBars,
                  [&](std::size_t row, double) { return as_estimate(periods[row].ordered); })};
  if (as_estimate(result.metrics.at(Metric::kWasteRate)).mean > 0)
    flows.series.push_back(metric_series(axis, "waste", Mark::kBars, periods, Metric::kWasteRate));
  Charts charts{flows};
  for (std::size_t i = 0; i < std::min(kMostNodes, scenario.nodes.size()); ++i) {
    const bool is_system = scenario.nodes.size() == 1 && scenario.nodes.front().count == 1;
    const auto& own = is_system ? periods : result.nodes[i].by_period;
    Chart levels =
        axis.chart(scenario.nodes.size() > 1 ? "Levels at " + scenario.nodes[i].id : "Levels",
                   "The policy's parameters, and the mean stock on hand.", "units");
    if (!own.empty())
      levels.series.push_back(metric_series(axis, "on hand", Mark::kLine, own, Metric::kOnHand));
    add_levels(axis, scenario.nodes[i], levels);
    charts.push_back(std::move(levels));
  }
  charts.push_back(axis.chart("Service", caption, "fill rate"));
  charts.back().series = {metric_series(axis, "", Mark::kLine, periods, Metric::kFillRate)};
  return charts;
}

}  // namespace

Charts period_charts(const Scenario& scenario, const Analysis& analysis,
                     const Simulation& simulation) {
  if (analysis.by_period.size() < 2) {
    return simulation.by_period.size() < 2
               ? Charts()
               : charts_by_period(scenario, simulation,
                                  "Simulated, with 95% intervals where there are any.");
  }
  Charts charts = charts_by_period(scenario, analysis, "The solver's exact values.");
  if (simulation.by_period.empty()) return charts;
  Chart& service = charts.back();
  service.caption = "The points are simulated, with 95% intervals.";
  service.series.front().name = "exact";
  service.series.push_back(metric_series(PeriodAxis(scenario), "simulated", Mark::kPoints,
                                         simulation.by_period, Metric::kFillRate));
  return charts;
}

Chart demand_by_period(const Scenario& scenario) {
  const PeriodAxis axis(scenario);
  const Node& node = scenario.nodes.front();
  const MeanDemand demand(node.demand);
  Chart chart = axis.chart("The best model's mean demand", "", "units per unit of time");
  chart.series = {axis.series("", Mark::kBars, [&](std::size_t, double time) {
    return as_estimate(demand.between(time, time + 1) * node.resolution);
  })};
  return chart;
}

}  // namespace stockproof::detail
