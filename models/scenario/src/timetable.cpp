#include "stockproof/detail/timetable.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "stockproof/detail/distribution_math.hpp"
#include "stockproof/detail/limits.hpp"
#include "stockproof/detail/markov_matrices.hpp"
#include "stockproof/detail/periods.hpp"

namespace stockproof::detail {
namespace {

constexpr auto kMostInTimetable = static_cast<double>(limits::kPeriods);

std::vector<Timetable> schedules_of(const Node& node) {
  std::vector<Timetable> all;
  const auto add = [&](const auto& schedule) {
    if (!schedule.empty()) all.push_back(timetable_of(schedule));
  };
  add(node.policy.schedule);
  add(node.costs_by_period);
  if (const auto* poisson = std::get_if<PoissonArrivals>(&node.demand.arrivals))
    add(poisson->rate_by_period);
  if (const auto* periods = std::get_if<PeriodArrivals>(&node.demand.arrivals))
    std::ranges::for_each(periods->by_period, add);
  return all;
}

Timetable over_horizon(const std::vector<Timetable>& schedules, double horizon) {
  constexpr double kPlainParts = 20;
  const bool has_whole_times =
      horizon == std::floor(horizon) && horizon <= static_cast<double>(limits::kPeriodRows);
  double step = !schedules.empty() ? schedules.front().step
                : has_whole_times  ? 1
                                   : horizon / kPlainParts;
  for (const Timetable& schedule : schedules) step = common_step(step, schedule.step);
  const double count = std::ceil(horizon / step * (1 - 1e-9));
  if (count > kMostInTimetable) {
    throw InputError("planning_horizon",
                     fmt::format("has {:.6g} periods of length {:.6g}, and the limit is {}", count,
                                 step, limits::kPeriods));
  }
  return {step, static_cast<std::size_t>(count), horizon};
}

PoissonArrivals unit_rates(const Demand& demand) {
  PoissonArrivals units{unit_rate(demand)};
  if (const auto* poisson = std::get_if<PoissonArrivals>(&demand.arrivals)) {
    units.rate_by_period = poisson->rate_by_period;
    for (double& rate : units.rate_by_period.by_period) rate *= units.rate / poisson->rate;
  }
  const auto* periods = std::get_if<PeriodArrivals>(&demand.arrivals);
  if (periods == nullptr) return units;
  const std::vector<double> shares =
      periods->by_state.empty() ? std::vector{1.0} : stationary(periods->transitions);
  for (std::size_t state = 0; state < periods->by_period.size(); ++state) {
    const Schedule<Distribution>& quantities = periods->by_period[state];
    Schedule<double> means{std::vector<double>(quantities.by_period.size()), quantities.length};
    std::ranges::transform(quantities.by_period, means.by_period.begin(), mean_quantity);
    vary(units.rate_by_period, 0.0, means, "demand.quantity",
         [&](double& total, double mean) { total += shares[state] * mean; });
  }
  return units;
}

}  // namespace

std::size_t Timetable::periods_in_row() const {
  return (count - 1) / limits::kPeriodRows + 1;
}

double Timetable::start_of_row(std::size_t row) const {
  return std::min(start_of(row * periods_in_row()), length());
}

double common_step(double a, double b) {
  const double noise = 1e-9 * std::min(a, b);
  const double first = a;
  while (b > noise) a = std::exchange(b, std::abs(std::remainder(a, b)));
  return first / std::round(first / a);  // which sheds the rounding of the remainders
}

Timetable joint_timetable(const Timetable& a, const Timetable& b, std::string_view path) {
  const double step = common_step(a.step, b.step);
  const double cycle = a.length() / common_step(a.length(), b.length()) * b.length();
  if (!(cycle / step < kMostInTimetable + 0.5)) {
    throw InputError(
        std::string(path),
        fmt::format("a schedule of {} x {:.9g} and one of {} x {:.9g} repeat together only after "
                    "more than {} periods; give them lengths that fit one another",
                    a.count, a.step, b.count, b.step, limits::kPeriods));
  }
  return {step, static_cast<std::size_t>(std::llround(cycle / step))};
}

std::optional<Timetable> timetable_of(std::span<const Node> nodes) {
  std::vector<Timetable> schedules;
  for (const Node& node : nodes) {
    for (const Timetable& schedule : schedules_of(node)) schedules.push_back(schedule);
  }
  const double horizon = nodes.empty() ? 0 : nodes.front().planning_horizon.value_or(0);
  if (schedules.empty() && horizon == 0) return std::nullopt;
  if (std::ranges::any_of(nodes, has_periods)) schedules.push_back({1, 1});
  if (horizon > 0) return over_horizon(schedules, horizon);
  Timetable joint = schedules.front();
  for (const Timetable& schedule : schedules) joint = joint_timetable(joint, schedule, "by_period");
  // Reviews on every other day make a fortnight of a week.
  for (const Node& node : nodes) {
    const double periods = node.policy.review_period.value_or(joint.step) / joint.step;
    if (periods != std::floor(periods)) continue;
    const auto count = static_cast<double>(joint.count);
    if (const double longer = count / common_step(count, periods) * periods;
        longer <= kMostInTimetable)
      joint.count = static_cast<std::size_t>(std::llround(longer));
  }
  return joint;
}

bool has_nodes_by_period(const Scenario& scenario) {
  constexpr std::size_t kMostRows = 5000;
  const std::optional<Timetable> timetable = timetable_of(scenario.nodes);
  return timetable && scenario.nodes.size() > 1 &&
         scenario.nodes.size() * timetable->rows() <= kMostRows;
}

bool varies_in_time(const Node& node) {
  return node.planning_horizon || !schedules_of(node).empty();
}

bool varies_in_time(const Scenario& scenario) {
  return std::ranges::any_of(scenario.nodes, [](const Node& node) { return varies_in_time(node); });
}

std::optional<double> horizon_of(const Scenario& scenario) {
  return scenario.nodes.empty() ? std::nullopt : scenario.nodes.front().planning_horizon;
}

const Costs& costs_at(const Node& node, double time) {
  return node.costs_by_period.empty() ? node.costs : node.costs_by_period.at(time);
}

const Distribution& quantity_at(const Demand& demand, double time) {
  const auto* periods = std::get_if<PeriodArrivals>(&demand.arrivals);
  return periods == nullptr || periods->by_period.empty() ? demand.size
                                                          : periods->by_period.front().at(time);
}

MeanArrivals::MeanArrivals(const PoissonArrivals& arrivals)
    : rates_(arrivals.rate_by_period.empty() ? Schedule<double>{{arrivals.rate}}
                                             : arrivals.rate_by_period),
      before_{0} {
  before_.reserve(rates_.by_period.size() + 1);
  for (const double rate : rates_.by_period)
    before_.push_back(before_.back() + rate * rates_.length);
}

double MeanArrivals::up_to(double time) const {
  const double cycles = std::floor(time / rates_.cycle());
  const double within = std::max(0.0, time - cycles * rates_.cycle());
  const std::size_t entry =
      std::min(static_cast<std::size_t>(within / rates_.length), rates_.by_period.size() - 1);
  return cycles * before_.back() + before_[entry] +
         rates_.by_period[entry] * (within - static_cast<double>(entry) * rates_.length);
}

MeanDemand::MeanDemand(const Demand& demand) : units_(unit_rates(demand)) {}

bool is_certain(const Demand& demand) {
  const auto is_constant = [](const Distribution& one) { return constant_value(one).has_value(); };
  if (const auto* renewal = std::get_if<RenewalArrivals>(&demand.arrivals))
    return is_constant(renewal->interarrival) && is_constant(demand.size);
  const auto* periods = std::get_if<PeriodArrivals>(&demand.arrivals);
  if (periods == nullptr || !periods->by_state.empty() || periods->smoothed) return false;
  return periods->by_period.empty()
             ? is_constant(demand.size)
             : std::ranges::all_of(periods->by_period.front().by_period, is_constant);
}

}  // namespace stockproof::detail
