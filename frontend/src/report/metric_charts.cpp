#include <fmt/format.h>

#include <algorithm>

#include "report/charts.hpp"
#include "stockproof/detail/resolution.hpp"
#include "stockproof/frontend/table.hpp"

namespace stockproof::detail {
namespace {

ChartPoint point_at(double x, double exact) {
  return {x, exact};
}

ChartPoint point_at(double x, const Estimate& estimate) {
  return with_interval(x, estimate);
}

template <class Value>
Chart cost_parts(const Metrics<Value>& metrics, const std::string& caption) {
  Chart chart{"What the cost is made of",
              caption,
              "part of the cost",
              "cost per unit of time",
              {{"", Mark::kBars}}};
  for (const auto& [metric, value] : metrics) {
    const ChartPoint point = point_at(static_cast<double>(chart.categories.size()), value);
    if (!is_cost_part(metric) || point.y == 0) continue;
    chart.series.front().points.push_back(point);
    chart.categories.emplace_back(name(metric));
  }
  return chart;
}

const char* kind_of(const Analysis& analysis) {
  return analysis.exact ? "exact" : "approximate";
}

// Empty if the solver gives none.
StockDistribution solved_stock(const Scenario& scenario, const Analysis& analysis) {
  if (analysis.distribution) return *analysis.distribution;
  if (analysis.solver.empty() || scenario.nodes.size() > 1 || !analysis.by_period.empty())
    return {};
  try {
    return analyze(scenario, {analysis.solver, true}).distribution.value_or(StockDistribution());
  } catch (const NoAnswer&) {
    return {};
  }
}

Chart stock_distribution(const Scenario& scenario, const Analysis& analysis,
                         const Simulation* simulation) {
  constexpr Quantity kMostBars = 80;
  constexpr double kTail = 2e-4;
  const StockDistribution stock = solved_stock(scenario, analysis);
  const std::vector<double>& chances = stock.probabilities;
  if (chances.empty()) return {};
  Quantity first = 0;
  Quantity last = std::ssize(chances) - 1;
  for (double tail = 0; first < last && (tail += chances[first]) < kTail;) ++first;
  for (double tail = 0; first < last && (tail += chances[last]) < kTail;) --last;
  const Quantity width = 1 + (last - first) / kMostBars;
  ChartSeries exact{kind_of(analysis), Mark::kBars};
  for (Quantity i = first; i < std::ssize(chances) && i - (i - first) % width <= last; ++i) {
    if ((i - first) % width == 0)
      exact.points.push_back({in_units(stock.lowest + i, resolution_of(scenario))});
    exact.points.back().y += chances[i];
  }
  Chart chart{"The distribution of stock",
              width > 1 ? fmt::format("Each bar holds {} levels, from the one shown. ", width) : "",
              "on hand less backorders",
              "share of the time",
              {exact}};
  if (simulation == nullptr) return chart;
  chart.series.push_back(
      simulated_stock(scenario, *simulation, stock.lowest + first, width, exact.points.size()));
  chart.caption += "The points are from 16 further paths, with 95% intervals.";
  return chart;
}

Chart differences(const Validation& validation) {
  const char* kind = kind_of(validation.analysis);
  Chart chart{fmt::format("Simulated against {} values", kind),
              "The line at 0 is the solver's value. About one 95% interval in 20 misses it by "
              "chance, which the verdict allows for.",
              "metric",
              fmt::format("simulated less {}, %", kind),
              {{"", Mark::kPoints}}};
  for (const Comparison& row : validation.comparisons) {
    if (!row.node.empty() || row.period || row.analytic <= 0 || row.finding == Finding::kTooRare)
      continue;
    ChartPoint point = with_interval(static_cast<double>(chart.categories.size()),
                                     Estimate{100 * (row.simulated.mean / row.analytic - 1),
                                              100 * row.simulated.half_width / row.analytic});
    point.tip = fmt::format("{}: simulated {}, {} {}", name(row.metric),
                            format_estimate(row.simulated), kind, format_number(row.analytic));
    chart.series.front().points.push_back(point);
    chart.categories.emplace_back(name(row.metric));
  }
  return chart;
}

Chart claim_errors(const std::vector<ClaimCheck>& checks) {
  Chart chart{"The claims",
              "Each whisker is the error that the claim's digits and chance allow. A right claim's "
              "reaches 0.",
              "claim",
              "error, % of the value found",
              {{"", Mark::kPoints}}};
  for (const ClaimCheck& check : checks) {
    const double found = check.claim.value - check.error;
    ChartPoint point = with_interval(
        static_cast<double>(chart.categories.size()),
        Estimate{100 * check.relative_error(), 100 * check.tolerance / std::abs(found)});
    chart.categories.push_back(fmt::format("{} {}", check.claim.node, name(check.claim.metric)));
    point.tip = fmt::format("claimed {}, found {}", check.claim.value,
                            check.exact ? format_number(found) : format_estimate(check.simulated));
    chart.series.front().points.push_back(point);
  }
  return chart;
}

Charts then_paths(Charts charts, const Charts& periods, const Scenario& scenario) {
  charts.insert(charts.end(), periods.begin(), periods.end());
  for (Chart& chart : sample_paths(scenario)) charts.push_back(std::move(chart));
  return charts;
}

}  // namespace

ChartPoint with_interval(double x, const Estimate& estimate) {
  return {x, estimate.mean, estimate.mean - estimate.half_width,
          estimate.mean + estimate.half_width};
}

Charts charts_of(const Scenario& scenario, const Simulation& simulation) {
  Charts charts = then_paths({}, period_charts(scenario, {}, simulation), scenario);
  const bool has_intervals = std::isfinite(simulation.metrics.at(Metric::kCost).half_width);
  charts.push_back(cost_parts(simulation.metrics,
                              has_intervals ? "With 95% intervals." : "One path has no interval."));
  return charts;
}

Charts charts_of(const Scenario& scenario, const Analysis& analysis) {
  return then_paths(
      {cost_parts(analysis.metrics, fmt::format("The solver's {} values.", kind_of(analysis))),
       stock_distribution(scenario, analysis, nullptr)},
      period_charts(scenario, analysis, {}), scenario);
}

Charts charts_of(const Scenario& scenario, const Validation& validation) {
  return then_paths({claim_errors(validation.claims), differences(validation),
                     stock_distribution(scenario, validation.analysis, &validation.simulation)},
                    period_charts(scenario, validation.analysis, validation.simulation), scenario);
}

Charts charts_of(const Scenario& scenario, const NextOrder& order) {
  const double resolution = resolution_of(scenario);
  constexpr std::size_t kMostPoints = 300;
  ChartSeries costs{"each quantity"};
  for (std::size_t i = 0; i < order.outcomes.size(); i += 1 + order.outcomes.size() / kMostPoints)
    costs.points.push_back(
        {in_units(order.outcomes[i].quantity, resolution), order.outcomes[i].cost});
  return {
      {"The cost of each order",
       "The cost charged to this one order.",
       "quantity ordered",
       "expected cost",
       {costs,
        {"best", Mark::kPoints, {{in_units(order.best.quantity, resolution), order.best.cost}}}}}};
}

}  // namespace stockproof::detail
