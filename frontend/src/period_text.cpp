#include "period_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "policy_text.hpp"
#include "stockproof/detail/calendar_dates.hpp"
#include "stockproof/detail/policy_schedule.hpp"
#include "stockproof/detail/resolution.hpp"

namespace stockproof::detail {
namespace {

constexpr std::size_t kMostPeriodsListed = 60;
constexpr std::size_t kWorstPeriodsListed = 10;

double mean_in(double value) {
  return value;
}
double mean_in(const Estimate& estimate) {
  return estimate.mean;
}

std::string period_cell(double value) {
  return std::abs(value) < 1e4 ? fmt::format("{:.4g}", std::round(value * 1e4) / 1e4 + 0.0)
                               : fmt::format("{:.0f}", value);
}
std::string period_cell(const Estimate& estimate) {
  return estimate.half_width < 1e-9 * std::abs(estimate.mean) || estimate.half_width == 0
             ? period_cell(estimate.mean)
             : format_estimate(estimate);
}

std::string period_name(const Scenario& scenario, const PeriodLabels& labels, double time) {
  return (scenario.start ? "on " : "in the period from time ") + labels.at(time);
}

template <class Value>
std::vector<Metric> columns_of(const std::vector<PeriodMetrics<Value>>& periods) {
  std::vector<Metric> metrics{Metric::kOnHand, Metric::kBackorders, Metric::kWasteRate,
                              Metric::kFillRate, Metric::kCost};
  std::erase_if(metrics, [&](Metric metric) {
    return metric != Metric::kFillRate && std::ranges::all_of(periods, [&](const auto& period) {
             return mean_in(period.metrics.at(metric)) == 0;
           });
  });
  return metrics;
}

template <class Value>
void add_period_table(const Scenario& scenario, const Policy& policy,
                      const std::vector<PeriodMetrics<Value>>& periods, Sheet& sheet) {
  if (periods.size() < 2) return;
  const auto fill_rate = [&](std::size_t i) {
    return mean_in(periods[i].metrics.at(Metric::kFillRate));
  };
  std::vector<std::size_t> listed(periods.size());
  std::iota(listed.begin(), listed.end(), 0);
  const std::size_t worst = std::ranges::min(listed, {}, fill_rate);
  std::vector<PolicyParameter> parameters = parameters_and_settings(policy.type);
  std::erase_if(parameters, [&](const PolicyParameter& key) {
    return scenario.nodes.size() > 1 || !varies(policy, key.name);
  });
  const bool is_cut = listed.size() > kMostPeriodsListed && parameters.empty();
  if (is_cut) {
    std::ranges::stable_sort(listed, {}, fill_rate);
    listed.resize(kWorstPeriodsListed);
  }
  const std::vector<Metric> metrics = columns_of(periods);
  Table::Row headings{"period"};
  for (const PolicyParameter& parameter : parameters) headings.emplace_back(parameter.name);
  headings.insert(headings.end(), {"demand", "ordered"});
  for (const Metric metric : metrics) headings.emplace_back(name(metric));
  Table table(headings);
  const PeriodLabels labels(scenario);
  for (const std::size_t i : listed) {
    const PeriodMetrics<Value>& period = periods[i];
    Table::Row row{labels.at(period.time)};
    for (const PolicyParameter& parameter : parameters)
      row.push_back(value_text(policy_at(policy, period.time), parameter, resolution_of(scenario)));
    row.insert(row.end(), {period_cell(period.demand), period_cell(period.ordered)});
    for (const Metric metric : metrics) row.push_back(period_cell(period.metrics.at(metric)));
    table.add(std::move(row));
  }
  sheet.add(table,
            is_cut ? fmt::format("The {} of {} periods with the lowest fill rates; --json has all",
                                 listed.size(), periods.size())
                   : "By period");
  if (fill_rate(worst) > 1 - 1e-9) return;
  const std::string line = fmt::format("The fill rate is lowest {}, at {}.",
                                       period_name(scenario, labels, periods[worst].time),
                                       period_cell(periods[worst].metrics.at(Metric::kFillRate)));
  sheet.add(Sheet::Lines{line});
  sheet.headline += " " + line;
}

}  // namespace

void add_periods(const Scenario& scenario, const Policy& policy,
                 const std::vector<PeriodMetrics<double>>& periods, Sheet& sheet) {
  add_period_table(scenario, policy, periods, sheet);
}

void add_periods(const Scenario& scenario, const Policy& policy,
                 const std::vector<PeriodMetrics<Estimate>>& periods, Sheet& sheet) {
  add_period_table(scenario, policy, periods, sheet);
}

// Each period shows its fill rate and cost, and whatever else disagrees.
void add_periods(const Scenario& scenario, const Validation& validation, Sheet& sheet) {
  const std::vector<PeriodMetrics<double>>& periods = validation.analysis.by_period;
  Table table({"period", "metric", "exact", "simulated", "+/- 95%", "finding"}, {0, 1, 5});
  const PeriodLabels labels(scenario);
  std::size_t compared = 0;
  for (const Comparison& row : validation.comparisons) {
    if (!row.period) continue;
    ++compared;
    const bool is_usual =
        periods.size() <= 14 && (row.metric == Metric::kCost || row.metric == Metric::kFillRate);
    if (!is_usual && row.finding != Finding::kDisagree) continue;
    table.add({labels.at(periods[*row.period].time), std::string(name(row.metric)),
               format_number(row.analytic), format_mean(row.simulated),
               format_half_width(row.simulated), std::string(name(row.finding))});
  }
  if (compared == 0) return;
  sheet.add(table);
  sheet.add(Sheet::Lines{fmt::format(
      "{} figures by period were compared, and each that disagrees is listed.", compared)});
}

}  // namespace stockproof::detail
