#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "report/charts.hpp"
#include "stockproof/detail/calendar_dates.hpp"
#include "stockproof/detail/demand_source.hpp"
#include "stockproof/detail/resolution.hpp"
#include "stockproof/detail/simulator.hpp"
#include "stockproof/engine/estimate.hpp"
#include "stockproof/frontend/table.hpp"
#include "stockproof/trace.hpp"

namespace stockproof::detail {
namespace {

constexpr std::uint64_t kMostPathEvents = 4'000'000;

class PathPlot {
 public:
  void add(const TraceRow& row, std::size_t most_orders, double resolution) {
    constexpr std::size_t kMostSteps = 400;
    const std::size_t steps = orders_.points.size() >= most_orders ? kMostSteps / 4 : kMostSteps;
    if (net_.points.size() >= steps && row.time > net_.points.back().x) return;
    const double net = in_units(row.on_hand - row.backorders, resolution);
    const double position = in_units(row.on_hand - row.backorders + row.on_order, resolution);
    step(net_, row.time, net);
    step(position_, row.time, position);
    const auto note = [&](ChartSeries& series, double level) {
      if (series.points.size() == kMostSteps) return;
      series.points.push_back(
          {.x = row.time,
           .y = level,
           .tip = fmt::format("at time {}{}", format_number(row.time),
                              row.quantity > 0
                                  ? fmt::format(": {} units", units_text(row.quantity, resolution))
                                  : "")});
    };
    if (row.event == "order" || row.event == "machine_start") note(orders_, position);
    if (row.event == "expired") note(expiries_, net);
    if (row.event == "lost") note(losses_, net);
  }

  [[nodiscard]] std::vector<ChartSeries> series() const {
    std::vector<ChartSeries> all{net_, position_, orders_, expiries_, losses_};
    std::erase_if(all, [](const ChartSeries& one) { return one.points.empty(); });
    return all;
  }

 private:
  static void step(ChartSeries& series, double time, double level) {
    if (!series.points.empty() && series.points.back().x == time) series.points.pop_back();
    series.points.push_back({time, level});
  }

  ChartSeries net_{"net stock", Mark::kSteps};
  ChartSeries position_{"position", Mark::kDashedSteps};
  ChartSeries orders_{"order", Mark::kPoints};
  ChartSeries expiries_{"expiry", Mark::kPoints};
  ChartSeries losses_{"lost sale", Mark::kPoints};
};

}  // namespace

Charts sample_paths(const Scenario& scenario) {
  constexpr std::size_t kMostNodes = 4;
  constexpr double kCycles = 12;
  std::map<std::string_view, PathPlot> plots;
  for (std::size_t i = 0; i < std::min(kMostNodes, scenario.nodes.size()); ++i)
    plots[scenario.nodes[i].id];
  const bool replay = replay_length(scenario).has_value();
  try {
    Scenario path = scenario;
    if (!replay)
      path.run = {.seed = scenario.run.seed,
                  .horizon = std::max(kCycles * Simulator(scenario).model().time_scale, 1e-9)};
    trace(path, kMostPathEvents, [&](const TraceRow& row) {
      if (const auto plot = plots.find(row.node); row.copy == 0 && plot != plots.end())
        plot->second.add(row, replay ? SIZE_MAX : 12, resolution_of(scenario));
    });
  } catch (const InputError&) {
    return {};
  }
  Charts charts;
  for (const Node& node : scenario.nodes) {
    if (!plots.contains(node.id)) continue;
    charts.push_back({fmt::format("{}{}", replay ? "The replay" : "A sample path",
                                  scenario.nodes.size() > 1 ? " at " + node.id : ""),
                      "One simulated path from time 0, for at most 400 steps. Net stock is on hand "
                      "less backorders, and the position adds what is on order.",
                      "time", "units", plots[node.id].series()});
    if (const std::optional<StartDate> start =
            replays(node) ? node.demand.source->start_date : scenario.start) {
      charts.back().x_label = "date";
      charts.back().x_text = [start](double time) {
        return written_date(start->time_unit == "hour" ? day_at(*start, time)
                                                       : std::floor(day_at(*start, time)));
      };
    }
  }
  return charts;
}

ChartSeries simulated_stock(const Scenario& scenario, const Simulation& simulation, Quantity lowest,
                            Quantity width, std::size_t bins) {
  constexpr std::size_t kPaths = 16;
  const engine::Plan& run = simulation.run;
  const double horizon = std::max(run.warmup, 2e5 / Simulator(scenario).model().event_rate);
  std::vector<double> sums(bins);
  std::vector<double> squares(bins);
  for (std::size_t path = 0; path < kPaths; ++path) {
    Scenario one = scenario;
    one.run = {.seed = run.seed + path, .horizon = horizon, .warmup = run.warmup};
    std::vector<double> times(bins + 1);  // the last is for levels out of range
    std::size_t bin = bins;
    double since = run.warmup;
    const bool whole = trace(one, 2 * kMostPathEvents, [&](const TraceRow& row) {
      if (row.copy != 0) return;
      times[bin] += std::max(0.0, row.time - since);
      since = std::max(since, row.time);
      const Quantity above = row.on_hand - row.backorders - lowest;
      bin = above < 0 ? bins : std::min(bins, static_cast<std::size_t>(above / width));
    });
    if (!whole) return {};
    times[bin] += run.warmup + horizon - since;
    for (std::size_t i = 0; i < bins; ++i) {
      sums[i] += times[i] / horizon;
      squares[i] += std::pow(times[i] / horizon, 2);
    }
  }
  ChartSeries series{"simulated", Mark::kPoints};
  const double critical = engine::student_critical_value(0.05, kPaths - 1);
  for (std::size_t i = 0; i < bins; ++i) {
    const double mean = sums[i] / kPaths;
    const double error = std::sqrt(std::max(0.0, squares[i] / kPaths - mean * mean) / (kPaths - 1));
    series.points.push_back(
        with_interval(in_units(lowest + width * static_cast<Quantity>(i), resolution_of(scenario)),
                      {mean, critical * error}));
    series.points.back().low = std::max(0.0, series.points.back().low);
  }
  return series;
}

}  // namespace stockproof::detail
