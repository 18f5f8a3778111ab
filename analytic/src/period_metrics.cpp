#include <algorithm>

#include "solver.hpp"
#include "stockproof/detail/metric_table.hpp"
#include "stockproof/detail/timetable.hpp"

namespace stockproof::detail {

void price_by_period(const Node& node, const Solution& solution, Analysis& analysis) {
  const Timetable timetable = timetable_of(node).value();
  const auto copies = static_cast<double>(node.count);
  const double refund = node.costs.salvage * solution.left_at_end;
  Metrics<double> totals{{Metric::kCost, -refund}};
  if (node.costs.salvage != 0) totals[Metric::kSalvageCost] = 0 - refund;
  for (std::size_t row = 0, period = 0; row < timetable.rows(); ++row) {
    const double start = timetable.start_of_row(row);
    const double length = timetable.start_of_row(row + 1) - start;
    Rates mean;
    double cost = row + 1 == timetable.rows() ? -refund : 0;
    for (; period < timetable.count && period / timetable.periods_in_row() == row; ++period) {
      const double time = std::min(timetable.step, timetable.length() - timetable.start_of(period));
      const Rates& rates = solution.by_period[period];
      mean.add(rates, copies * time / length);
      for (const auto& [metric, value] : price(rates, costs_at(node, timetable.start_of(period)))) {
        if (metric == Metric::kCost || is_cost_part(metric)) totals[metric] += value * time;
        if (metric == Metric::kCost) cost += value * time;
      }
    }
    Metrics<double> metrics = price(mean, {});
    std::erase_if(metrics, [](const auto& entry) { return !form_of(entry.first).by_period; });
    metrics[Metric::kCost] = copies * cost / length;
    analysis.by_period.push_back(
        {start, length, mean.demand, std::max(mean.units_ordered, 0.0), std::move(metrics)});
  }
  if (timetable.horizon) totals[Metric::kTotalCost] = totals[Metric::kCost] * timetable.length();
  for (const auto& [metric, total] : totals) {
    analysis.nodes.front().metrics[metric] = total / timetable.length();
    analysis.metrics[metric] = copies * total / timetable.length();
  }
}

}  // namespace stockproof::detail
