#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "report/charts.hpp"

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

Chart over_time(const History& history) {
  const std::size_t count = history.quantities.size();
  const std::size_t stride = 1 + (count - 1) / kMostHistoryPoints;
  ChartSeries series{"", Mark::kSteps};
  double units = 0;
  double known = 0;
  for (std::size_t i = 0; i < count; ++i) {
    if (!std::isnan(history.quantities[i])) {
      units += history.quantities[i];
      ++known;
    }
    if ((i + 1) % stride != 0 && i + 1 != count) continue;
    if (history.in_periods()) {
      series.points.push_back({static_cast<double>(i + 1), units / known});
      units = known = 0;
    } else {
      series.points.push_back({history.times[i], units});
    }
  }
  if (!history.in_periods())
    return {"The history",
            "A steady rate of demand gives a straight line.",
            "time (" + history.time_unit + ")",
            "units so far",
            {series}};
  return {"The history",
          stride > 1 ? fmt::format("Each step is the mean of {} periods.", stride) : "",
          history.time_unit,
          "quantity",
          {series}};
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
  return {against_data(fit), over_time(history), correlations(fit)};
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
