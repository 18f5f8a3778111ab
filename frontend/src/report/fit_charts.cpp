#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "report/charts.hpp"
#include "stockproof/detail/history_list.hpp"

namespace stockproof::detail {
namespace {

constexpr std::size_t kMostHistoryPoints = 800;

Chart against_data(const Fit& fit) {
  constexpr std::size_t kMostModels = 3;
  Chart chart{"The fit against the data", "The models with the least BIC come first.",
              fit.in_periods ? "quantity per " + fit.time_unit
                             : "gap between events (" + fit.time_unit + ")",
              fit.in_periods ? "share of periods" : "share of gaps"};
  const auto add = [&](const std::string& name, Mark mark, const std::vector<double>& shares) {
    chart.series.push_back({name, mark});
    const std::vector<double>& edges = fit.histogram.edges;
    for (std::size_t i = 0; i < shares.size(); ++i)
      chart.series.back().points.push_back({(edges[i] + edges[i + 1]) / 2, shares[i]});
  };
  add("data", Mark::kBars, fit.histogram.shares);
  for (std::size_t i = 0; i < std::min(kMostModels, fit.models.size()); ++i)
    add(fit.models[i].name, i == 0 ? Mark::kLine : Mark::kDashes, fit.models[i].shares);
  return chart;
}

// Each step starts at the first of its periods.
ChartSeries by_period(const std::string& name, Mark mark, const std::vector<double>& quantities,
                      std::size_t stride) {
  ChartSeries series{name, mark};
  for (std::size_t first = 0; first < quantities.size(); first += stride) {
    double units = 0;
    double known = 0;
    for (std::size_t i = first; i < std::min(first + stride, quantities.size()); ++i) {
      units += std::isnan(quantities[i]) ? 0 : quantities[i];
      known += std::isnan(quantities[i]) ? 0 : 1;
    }
    series.points.push_back({static_cast<double>(first + 1), units / known});
  }
  return series;
}

Chart over_time(const History& history, const FittedModel& best) {
  const std::size_t count = history.quantities.size();
  const std::size_t stride = 1 + (count - 1) / kMostHistoryPoints;
  Chart chart{"The history"};
  if (history.in_periods()) {
    chart.caption = stride > 1 ? fmt::format("Each step is the mean of {} periods.", stride) : "";
    chart.x_label = history.time_unit;
    chart.y_label = "quantity";
    chart.series = {
        by_period(best.means.empty() ? "" : "data", Mark::kSteps, history.quantities, stride)};
    if (!best.means.empty())
      chart.series.push_back(by_period(best.name, Mark::kSteps, best.means, stride));
  } else {
    chart = {chart.title,
             "A steady rate of demand gives a straight line.",
             "time (" + history.time_unit + ")",
             "units so far",
             {{"", Mark::kSteps}}};
    double units = 0;
    for (std::size_t i = 0; i < count; ++i) {
      units += std::isnan(history.quantities[i]) ? 0 : history.quantities[i];
      if ((i + 1) % stride == 0 || i + 1 == count)
        chart.series.front().points.push_back({history.times[i], units});
    }
  }
  if (!history.first_day || !history.reading || !history.reading->label) return chart;
  chart.x_label = "date";
  chart.x_text = [label = history.reading->label, first = history.in_periods() ? 1 : 0](double x) {
    const std::string text = label(x - first);
    return text.ends_with(" 00:00") ? text.substr(0, text.size() - 6) : text;
  };
  return chart;
}

// Empty unless the best model has a pattern.
Chart fitted_pattern(const FittedModel& best) {
  if (best.demand.find("by_period") == std::string::npos) return {};
  return demand_by_period(parse_scenario(
      fmt::format(R"({{"demand": {}, "supply": {{"lead_time": 0}}, "policy": {{"type": "sS"}}}})",
                  best.demand)));
}

Chart correlations(const Fit& fit) {
  const double limit = 1.96 / std::sqrt(static_cast<double>(fit.observations));
  Chart chart{"Autocorrelation",
              "Independent data stay within the band at 19 lags in 20.",
              "lag",
              "correlation",
              {{"data", Mark::kBars}, {"independent", Mark::kDashes}}};
  double lag = 0;
  for (const double correlation : fit.autocorrelation) {
    chart.series[0].points.push_back({++lag, correlation});
    chart.series[1].points.push_back({lag, 0, -limit, limit});
  }
  return chart;
}

}  // namespace

Charts charts_of(const History& history, const Fit& fit) {
  return {against_data(fit), over_time(history, fit.models.front()),
          fitted_pattern(fit.models.front()), correlations(fit)};
}

Charts charts_of(const std::vector<Fit>& fits) {
  std::map<std::string, double> wins;
  std::vector<double> rates;
  std::vector<double> dispersions;
  for (const Fit& fit : fits) {
    ++wins[fit.models.empty() ? "none" : fit.models.front().name];
    if (fit.models.empty()) continue;
    rates.push_back(fit.unit_rate);
    dispersions.push_back(fit.dispersion);
  }
  Chart winners{"The best model for each item", "", "model", "items", {{"", Mark::kBars}}};
  for (const auto& [model, count] : wins) {
    winners.series.front().points.push_back(
        {static_cast<double>(winners.categories.size()), count});
    winners.categories.push_back(model);
  }
  return {winners, histogram_chart("unit_rate", rates, "items"),
          histogram_chart("dispersion", dispersions, "items")};
}

Chart histogram_chart(const std::string& label, std::vector<double> values,
                      const std::string& counted) {
  std::erase_if(values, [](double value) { return !std::isfinite(value); });
  if (values.empty()) return {};
  const auto [least, most] = std::ranges::minmax(values);
  const double bins = std::min(30.0, std::ceil(std::sqrt(static_cast<double>(values.size())) + 2));
  const double width = most > least ? (most - least) / bins : 1;
  ChartSeries bars{"", Mark::kBars};
  for (double bin = 0; bin < (most > least ? bins : 1); ++bin)
    bars.points.push_back({most > least ? least + (bin + 0.5) * width : least});
  for (const double value : values)
    ++bars.points[static_cast<std::size_t>(std::min((value - least) / width, bins - 1))].y;
  return {fmt::format("The spread of {} over the {}", label, counted), "", label, counted, {bars}};
}

}  // namespace stockproof::detail
