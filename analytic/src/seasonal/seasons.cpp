#include "seasonal/seasons.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "numerics/work.hpp"
#include "stockproof/detail/periods.hpp"
#include "stockproof/detail/policy_table.hpp"
#include "stockproof/detail/recent_answers.hpp"

namespace stockproof::detail {
namespace {

Quantity initial_net(const Node& node) {
  return node.initial.on_hand.value_or(std::max<Quantity>(top_level(node.policy), 0));
}

// A year of days has hundreds of distributions. Those of counts come far quicker from the ratio of
// each chance to the one before, which is (a + b k) / (k + 1), than from their distribution
// function.
std::vector<Mass> count_masses(double mean, double a, double b) {
  constexpr double kCut = 1e-19;
  const auto ratio = [&](Quantity k) {
    return (a + b * static_cast<double>(k)) / static_cast<double>(k + 1);
  };
  std::vector<Mass> masses{{static_cast<Quantity>(mean), 1.0}};
  while (masses.back().value > 0 && masses.back().probability > kCut)
    masses.push_back(
        {masses.back().value - 1, masses.back().probability / ratio(masses.back().value - 1)});
  std::ranges::reverse(masses);
  while (masses.back().probability > kCut * std::min(1.0, mean))
    masses.push_back(
        {masses.back().value + 1, masses.back().probability * ratio(masses.back().value)});
  spend(15 * static_cast<double>(masses.size()), "the distribution of the demand");
  double total = 0;
  for (const Mass& mass : masses) total += mass.probability;
  for (Mass& mass : masses) mass.probability /= total;
  return masses;
}

std::vector<Mass> masses_of(const Distribution& quantity) {
  const double average = mean(quantity);
  const double spread = variance(quantity);
  // The tail of a very skewed one is left to the general method, which can lump it.
  if (!is_count(quantity) || quantity.shift != 0 || !(average > 0) || spread > 1e9 ||
      spread > 1e4 * average)
    return listed_masses(quantity).masses;
  return count_masses(average, average * average / spread, std::max(0.0, 1 - average / spread));
}

Seasons::Demand listed_demand(const Distribution& quantity) {
  Seasons::Demand demand{masses_of(quantity)};
  demand.mean = mean_of(demand.masses);
  double tail = 0;
  for (auto mass = demand.masses.rbegin(); mass != demand.masses.rend(); ++mass) {
    if (tail < 1e-6) demand.high = mass->value;
    if (tail < 1e-12) demand.most = mass->value;
    tail += mass->probability;
    demand.variance +=
        mass->probability * std::pow(static_cast<double>(mass->value) - demand.mean, 2);
  }
  return demand;
}

}  // namespace

Seasons::Seasons(const Node& node)
    : node_(node),
      count_(timetable_of(node).value_or(Timetable()).count),
      lead_(lead_periods(node).value()),
      review_period_(static_cast<std::size_t>(review_period(node).value())),
      plain_{.count = node.count,
             .demand = {PeriodArrivals{}},
             .supply = node.supply,
             .shortage = node.shortage,
             .initial = node.initial,
             .shelf_life = node.shelf_life,
             .issue = node.issue,
             .resolution = node.resolution} {
  plain_.initial.on_hand = initial_net(node);
}

const Seasons::Demand& Seasons::demand(std::size_t period) const {
  const Distribution& quantity = quantity_at(node_.demand, static_cast<double>(period));
  const Demand*& known = demand_of_entry_[&quantity];
  if (known != nullptr) return *known;
  const std::string key = key_of(quantity, {});
  if (!demands_.contains(key)) demands_.emplace(key, listed_demand(quantity));
  return *(known = &demands_.at(key));
}

const PeriodSystem& Seasons::system(std::size_t period) const {
  if (!ends()) period %= count_;
  Period& entry = periods_[period];
  if (entry.system) return *entry.system;
  entry.node = plain_;
  entry.node.policy = policy(period);
  entry.node.costs = costs(period);
  return entry.system.emplace(
      entry.node, demand(period).masses,
      [this, period](Quantity later) -> const PeriodSystem& { return system(period + later); });
}

// A total passes its mean either by many small excesses, or by one large one.
double Seasons::most_demand(std::size_t first, std::size_t last, bool sure) const {
  const double deviations = sure ? 7 : 4.5;
  double mean = 0;
  double variance = 0;
  double excess = 0;
  double most = 0;
  for (std::size_t period = first; period <= last; ++period) {
    const Demand& one = demand(period);
    mean += one.mean;
    variance += one.variance;
    excess = std::max(excess, static_cast<double>(sure ? one.most : one.high) - one.mean);
    most += static_cast<double>(one.most);
  }
  return std::min(most, std::ceil(mean + deviations * std::sqrt(variance) + excess));
}

Unmet unmet_seasons(const Scenario& scenario) {
  const Node& node = scenario.nodes.front();
  const std::optional<Timetable> timetable = timetable_of(node);
  if (!timetable) return "a schedule or a planning horizon";
  if (Unmet need = PeriodSystem::assumptions().further(scenario)) return need;
  const auto period = static_cast<std::size_t>(review_period(node).value());
  return unless(timetable->horizon || timetable->count % period == 0,
                "reviews that repeat with the schedules within 20,000 periods");
}

Solution solution_by_period(const Timetable& timetable, std::vector<Rates> by_period,
                            double left_at_end) {
  Rates mean;
  for (std::size_t period = 0; period < by_period.size(); ++period) {
    const double end = std::min(timetable.start_of(period + 1), timetable.length());
    mean.add(by_period[period], (end - timetable.start_of(period)) / timetable.length());
  }
  return {.nodes = {mean}, .by_period = std::move(by_period), .left_at_end = left_at_end};
}

Quantity initial_position(const Node& node) {
  return std::reduce(node.initial.pipeline.begin(), node.initial.pipeline.end(), initial_net(node));
}

Quantity still_due_after(const Node& node, double time) {
  const std::vector<Quantity>& pipeline = node.initial.pipeline;
  if (!node.planning_horizon || time >= static_cast<double>(pipeline.size())) return 0;
  return std::reduce(pipeline.begin() + static_cast<std::ptrdiff_t>(time), pipeline.end());
}

}  // namespace stockproof::detail
