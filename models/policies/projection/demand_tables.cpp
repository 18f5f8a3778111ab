#include "projection/demand_tables.hpp"

#include <algorithm>
#include <cmath>

#include "stockproof/detail/distribution_math.hpp"
#include "stockproof/detail/periods.hpp"

namespace stockproof::detail {
namespace {

constexpr double kTicksInLeadTime = 0x1p20;  // in continuous time
constexpr Ticks kMostPoissonTables = 8192;
constexpr double kGapsInLongestTable = 8;
// Up to this standard deviation of the demand in a gap, the lattice has every unit.
constexpr double kExactSpread = 6;
constexpr double kPointsInSpread = 2.5;
constexpr double kMostPointsInRange = 128;

double length_at(const Node& node, const Distribution& constant) {
  const double time = constant_value(constant).value();
  return has_periods(node) ? std::ceil(time) : time;
}

// Rare giants would coarsen the lattice for everyone else, so sizes count only up to a quantile.
double step_for(const Node& node, const Distribution& size, double draws) {
  const double top = tail_start(size, 0, 0.001 * survival(size, 0));
  const double above = survival(size, top);
  const double first = mean(size) - upper_moment(size, 1, top) + above * top;
  const double second = upper_moment(size, 2, 0) - upper_moment(size, 2, top) + above * top * top;
  const double variance_of_draw =
      has_periods(node) ? std::min(second - first * first, variance(size)) : second;
  const double spread = std::sqrt(draws * std::max(variance_of_draw, 0.0));
  const double range = top - (has_periods(node) ? tail_start(size, 0, 1 - 1e-11) : 0);
  return std::max({1.0, spread > kExactSpread ? std::floor(spread / kPointsInSpread) : 0,
                   std::ceil(range / kMostPointsInRange)});
}

// The quietest period has a say, as long as that leaves the busiest one's table short.
double step_for(const Node& node, double draws) {
  const auto* periods = std::get_if<PeriodArrivals>(&node.demand.arrivals);
  if (periods == nullptr || periods->by_period.empty())
    return step_for(node, node.demand.size, draws);
  double least = HUGE_VAL;
  double most = 1;
  for (const Distribution& quantity : periods->by_period.front().by_period) {
    const double step = constant_value(quantity) ? 1 : step_for(node, quantity, draws);
    least = std::min(least, step);
    most = std::max(most, step);
  }
  return std::max(least, std::floor(most / 4));
}

}  // namespace

double lead_time_of(const Node& node) {
  return length_at(node, std::get<LeadTimeSupply>(node.supply.source).lead_time);
}

double shelf_life_of(const Node& node) {
  return node.shelf_life ? length_at(node, *node.shelf_life) : HUGE_VAL;
}

double usual_gap(const Node& node) {
  return std::min({review_period(node).value(), lead_time_of(node), shelf_life_of(node)});
}

DemandTables::DemandTables(const Node& node)
    : demand_(&node.demand),
      in_periods_(has_periods(node)),
      ticks_per_time_(in_periods_ ? 1 : kTicksInLeadTime / lead_time_of(node)),
      rate_(arrival_rate(node.demand)),
      usual_draws_(std::max(1.0, rate_ * usual_gap(node))),
      step_(step_for(node, rate_ * usual_gap(node))),
      longest_(ticks_in(kGapsInLongestTable * usual_gap(node))),
      size_(lattice_of(node.demand.size, working_step(1))) {
  if (!features_of(node).has(Feature::kDemandSchedule)) return;
  if (in_periods_) {
    cycle_ = ticks_in(std::get<PeriodArrivals>(demand_->arrivals).by_period.front().cycle());
  } else {
    arrivals_.emplace(std::get<PoissonArrivals>(demand_->arrivals));
  }
}

// Under a rate that varies, coarser ticks keep the tables few.
Ticks DemandTables::ticks_after(double now, double wait) const {
  if (!arrivals_) return ticks_in(wait);
  const Ticks grain = std::max<Ticks>(1, longest_ / kMostPoissonTables);
  return (ticks_in(arrivals_->between(now, now + wait) / rate_) + grain / 2) / grain * grain;
}

// Sums are formed on a finer lattice than that of the tables, which grows with their spread.
double DemandTables::working_step(double draws) const {
  return std::clamp(std::floor(step_ * std::sqrt(std::max(draws, 1.0) / usual_draws_) / 4), 1.0,
                    step_);
}

// `one` stands for `each` draws of the size, on average.
Lattice DemandTables::sum_of_draws(const Lattice& one, std::uint64_t count, double each) const {
  if (count == 1) return one;
  const Lattice half = sum_of_draws(one, count / 2, each);
  Lattice sum = sum_of(half, half);
  if (count % 2 == 1) sum = sum_of(sum, with_step(one, sum.step));
  return with_step(sum, working_step(static_cast<double>(count) * each));
}

// Time is cut into so many moments that none has two customers.
Lattice DemandTables::of_poisson_customers(double mean_count) const {
  const int doublings = std::clamp(std::ilogb(mean_count) + 24, 0, 63);
  const double chance = std::ldexp(mean_count, -doublings);
  Lattice moment{0, size_.step};
  const double first = size_.origin / size_.step;
  const double part = first - std::floor(first);
  moment.weights.resize(static_cast<std::size_t>(first) + size_.weights.size() + 1);
  moment.weights.front() = 1 - chance;
  for (std::size_t i = 0; i < size_.weights.size(); ++i) {
    double* const near = &moment.weights[static_cast<std::size_t>(first) + i];
    near[0] += chance * size_.weights[i] * (1 - part);
    near[1] += chance * size_.weights[i] * part;
  }
  return sum_of_draws(moment, std::uint64_t{1} << static_cast<unsigned>(doublings), chance);
}

Lattice DemandTables::sum_of_periods(Ticks first, Ticks length) const {
  if (cycle_ == 1) return sum_of_draws(size_, length, 1);
  Lattice sum{0, size_.step, {1}};
  for (Ticks period = first; period < first + length; ++period) {
    sum = sum_of(sum, lattice_of(quantity_at(*demand_, static_cast<double>(period)), sum.step));
    trim(sum, 1e-12);
  }
  return sum;
}

const DemandTable& DemandTables::over(Ticks first, Ticks length) const {
  const std::lock_guard lock(mutex_);
  const Ticks key = key_of_stretch(first, length);
  if (const auto known = tables_.find(key); known != tables_.end()) return known->second;
  Lattice demand = with_step(
      in_periods_ ? sum_of_periods(first, length)
                  : of_poisson_customers(rate_ * static_cast<double>(length) / ticks_per_time_),
      step_);
  trim(demand, 1e-8);
  DemandTable table{demand.origin, demand.weights.size()};
  table.padded.resize(table.size + 2 * DemandTable::kPadding);
  std::ranges::transform(demand.weights, table.padded.begin() + DemandTable::kPadding,
                         [](double weight) { return static_cast<float>(weight); });
  return tables_.emplace(key, std::move(table)).first->second;
}

}  // namespace stockproof::detail
