#include "renewal/renewal_model.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "numerics/level_costs.hpp"
#include "numerics/phase_types.hpp"
#include "numerics/work.hpp"
#include "stockproof/detail/distribution_math.hpp"

namespace stockproof::detail {
namespace {

constexpr double kLogNegligible = 37;  // e^-37 is 1e-16

// A count of gaps whose sum is all but sure to pass `time`. A sum of positive terms has a lower
// tail below exp(-deficit^2 / (2 n E[X^2])) (Maurer), and capping the gaps makes that useful for
// heavy tails.
Quantity surely_longer(const Distribution& gap, double time) {
  double least = HUGE_VAL;
  for (const double cap : {time, std::min(time, 4 * mean(gap))}) {
    const double first = mean(gap) - excess(gap, cap);
    const double second = std::min(cap * first, upper_moment(gap, 2, 0));
    const double spread = std::sqrt(2 * kLogNegligible * second);
    const double root = (spread + std::sqrt(spread * spread + 4 * first * time)) / (2 * first);
    if (first > 0) least = std::min(least, root * root);
  }
  return time > 0 ? floor_level(least) + 1 : 0;
}

// A count whose sum is all but sure to fall short of it, by Bernstein's inequality.
Quantity surely_shorter(const Distribution& gap, double time) {
  const double most = time / mean(gap);
  const double longest = tail_start(gap, 0, 1e-17 / (1 + most));
  const double margin =
      kLogNegligible * longest + std::sqrt(2 * kLogNegligible * most * variance(gap));
  return std::max<Quantity>(0, floor_level((time - margin) / mean(gap)));
}

}  // namespace

Distribution gap_of(const Demand& demand) {
  if (const auto* renewal = std::get_if<RenewalArrivals>(&demand.arrivals))
    return renewal->interarrival;
  return {dist::Exponential{1 / arrival_rate(demand)}};
}

RenewalModel::RenewalModel(Distribution gap, double lead_time)
    : gap_(std::move(gap)),
      rate_(1 / mean(gap_)),
      lead_time_(lead_time),
      always_late_(surely_shorter(gap_, lead_time)),
      never_late_(surely_longer(gap_, lead_time) + 2) {
  // Counting phases takes time in proportion to the lead-time demand; the gamma formulas do not.
  constexpr double kLongLeadTime = 2000;
  require_room(10 * static_cast<double>(never_late_ - always_late_), "the lead-time demand");
  const std::optional<dist::PhaseType> phases = as_phase_type(gap_);
  const std::optional<dist::Gamma> gamma = as_gamma(gap_);
  if (gamma && (!phases || rate_ * lead_time * gamma->shape > kLongLeadTime)) {
    method_ = gamma_lateness(*gamma, lead_time);
  } else if (phases) {
    method_ = phase_type_lateness(*phases, lead_time);
  } else {
    method_ = lattice_lateness(gap_, lead_time, never_late_);
    closed_form_ = false;
  }
}

// The demand in the lead time and the mean wait before an order.
double RenewalModel::mean_shortfall(double delay) const {
  return rate_ * (lead_time_ + (delay > 0 ? mean(gap_) - excess(gap_, delay) : 0));
}

RenewalRates RenewalModel::rates(Window window, double delay) {
  const double shortfall = mean_shortfall(delay);
  const auto width = static_cast<double>(window.width());
  RenewalRates result{{.demand = rate_, .orders = rate_ / width, .units_ordered = rate_}};
  LevelOutcome total;
  const auto mean_level = [](Quantity low, Quantity high) {
    return static_cast<double>(low + 1 + high) / 2;
  };

  const Quantity late = std::clamp(always_late_, window.low, window.high);
  total.add({0, shortfall - mean_level(window.low, late), 1},
            static_cast<double>(late - window.low));
  if (lead_time_ == 0 && delay == 0 && window.low < 0 && window.high >= 0) total.empty -= 1;

  const Quantity uncertain = std::clamp(never_late_ - 1, window.low, window.high);
  result.first_unit.chance = late > window.low ? 1 : 0;
  if (late < uncertain) {
    auto level = static_cast<double>(late);
    for (const Lateness& unit : method_->with_delay(delay, late + 1, uncertain)) {
      if (level == static_cast<double>(window.low)) result.first_unit = unit;
      total.add({++level - shortfall + rate_ * unit.time, rate_ * unit.time, unit.chance}, 1);
      result.stock_error += rate_ * unit.time_error / width;
      result.fill_rate_error += unit.chance_error / width;
    }
  }
  total.add({mean_level(uncertain, window.high) - shortfall},
            static_cast<double>(window.high - uncertain));
  result.rates.on_hand = total.on_hand / width;
  result.rates.backorders = total.backorders / width;
  result.rates.shortage = rate_ * total.empty / width;
  return result;
}

// The backlog at level k is E[(D - k)+] for a count D, whose masses are its second differences.
WindowModel RenewalModel::with_delay(double delay) {
  std::vector<Lateness> units = method_->with_delay(delay, always_late_ + 1, never_late_ - 1);
  units.resize(units.size() + 2);
  std::vector<double> masses;
  std::vector<double> seen;
  double backlog = mean_shortfall(delay) - static_cast<double>(always_late_);
  double at_least = 1;
  double chance = 1;
  for (const Lateness& unit : units) {
    const double next_at_least = backlog - rate_ * unit.time;
    masses.push_back(std::exchange(at_least, next_at_least) - next_at_least);
    seen.push_back(std::exchange(chance, unit.chance) - unit.chance);
    backlog = rate_ * unit.time;
  }
  return lead_time_model(rate_, {always_late_, masses}, CountDistribution(always_late_, seen),
                         lead_time_ == 0 && delay == 0);
}

}  // namespace stockproof::detail
