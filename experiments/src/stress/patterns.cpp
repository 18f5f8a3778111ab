#include "stress/patterns.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "stockproof/detail/distribution_math.hpp"
#include "stockproof/detail/periods.hpp"
#include "stockproof/detail/timetable.hpp"
#include "stress/distortions.hpp"

namespace stockproof::detail {
namespace {

using QuantitySchedules = std::vector<Schedule<Distribution>>;

// The mixtures that stand beside the schedules must follow them.
void change_schedules(Demand& demand, const std::function<void(Schedule<Distribution>&)>& change) {
  PeriodArrivals arrivals = std::get<PeriodArrivals>(demand.arrivals);
  QuantitySchedules schedules = arrivals.by_period;
  if (schedules.empty()) {
    for (const Distribution& quantity :
         arrivals.by_state.empty() ? std::vector{demand.size} : arrivals.by_state)
      schedules.push_back({{quantity}});
  }
  std::ranges::for_each(schedules, change);
  std::vector<Distribution> mixtures(schedules.size());
  std::ranges::transform(schedules, mixtures.begin(), mixture_over);
  demand = arrivals.by_state.empty()
               ? Demand{PeriodArrivals{}, mixtures.front()}
               : hidden_state_demand(std::move(mixtures), std::move(arrivals.transitions));
  std::get<PeriodArrivals>(demand.arrivals).smoothed = arrivals.smoothed;
  if (!arrivals.by_period.empty())
    std::get<PeriodArrivals>(demand.arrivals).by_period = std::move(schedules);
}

std::vector<double> strengthened(std::vector<double> means, double factor) {
  const double total = std::reduce(means.begin(), means.end());
  if (total == 0) return means;
  const double usual =
      total / static_cast<double>(std::ssize(means) - std::ranges::count(means, 0));
  for (double& mean : means) mean = mean > 0 ? std::max(0.0, usual + factor * (mean - usual)) : 0;
  const double excess = std::reduce(means.begin(), means.end()) / total;  // from those held at 0
  for (double& mean : means) mean /= excess;
  return means;
}

}  // namespace

bool has_pattern(const Node& node) {
  return features_of(node).has(Feature::kDemandSchedule);
}

void change_quantities(Demand& demand,
                       const std::function<Distribution(const Distribution&)>& changed) {
  change_schedules(demand, [&](Schedule<Distribution>& schedule) {
    std::ranges::transform(schedule.by_period, schedule.by_period.begin(), changed);
  });
}

void strengthen_pattern(Demand& demand, double factor) {
  if (auto* poisson = std::get_if<PoissonArrivals>(&demand.arrivals))
    poisson->rate_by_period.by_period = strengthened(poisson->rate_by_period.by_period, factor);
  const auto* periods = std::get_if<PeriodArrivals>(&demand.arrivals);
  if (periods == nullptr || periods->by_period.empty()) return;
  change_schedules(demand, [&](Schedule<Distribution>& schedule) {
    std::vector<Distribution>& quantities = schedule.by_period;
    std::vector<double> means(quantities.size());
    std::ranges::transform(quantities, means.begin(), mean_quantity);
    const std::vector<double> wanted = strengthened(means, factor);
    for (std::size_t i = 0; i < means.size(); ++i)
      quantities[i] = wanted[i] > 0 ? more_units(quantities[i], wanted[i] / means[i])
                                    : Distribution{dist::Constant{0}};
  });
}

void delay_patterns(double time, Scenario& scenario) {
  for (Node& node : scenario.nodes) {
    if (auto* poisson = std::get_if<PoissonArrivals>(&node.demand.arrivals);
        poisson != nullptr && has_pattern(node))
      delay(time, poisson->rate_by_period, "pattern_shift");
    if (auto* periods = std::get_if<PeriodArrivals>(&node.demand.arrivals)) {
      for (Schedule<Distribution>& schedule : periods->by_period)
        delay(time, schedule, "pattern_shift");
    }
  }
}

double usual_shift(const Scenario& scenario) {
  double shift = 0;
  const auto consider = [&](const auto& schedule) {
    const auto entries = static_cast<double>(schedule.by_period.size());
    if (entries > 1)
      shift = std::max(shift, schedule.length * std::max(1.0, std::round(entries / 26)));
  };
  for (const Node& node : scenario.nodes) {
    if (const auto* poisson = std::get_if<PoissonArrivals>(&node.demand.arrivals))
      consider(poisson->rate_by_period);
    if (const auto* periods = std::get_if<PeriodArrivals>(&node.demand.arrivals))
      std::ranges::for_each(periods->by_period, consider);
  }
  return shift;
}

}  // namespace stockproof::detail
