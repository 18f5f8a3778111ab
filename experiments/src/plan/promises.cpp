#include "plan/promises.hpp"

#include <algorithm>
#include <cmath>

#include "stockproof/detail/distribution_math.hpp"
#include "stockproof/detail/smoothed_path.hpp"
#include "stockproof/detail/timetable.hpp"

namespace stockproof::detail {
namespace {

constexpr double kRarest = 1e-3;

// Sums of costs and shortages are skewed, so a normal tail would raise false alarms.
bool is_beyond_chance(double seen, double mean, double variance, double rarest = kRarest) {
  if (seen <= mean + 2 * std::sqrt(variance)) return false;
  mean = std::max(mean, 1e-3 * seen);
  return survival({dist::Gamma{std::min(mean * mean / std::max(variance, 1e-12), 1e6), mean}},
                  seen) < rarest;
}

struct Tally {
  double sum = 0;
  double squares = 0;

  void add(double value) {
    sum += value;
    squares += value * value;
  }
  [[nodiscard]] double variance(double count) const {
    return std::max(squares - sum * sum / count, 0.0) / (count - 1);
  }
};

}  // namespace

Promises::Promises(const Ordering& ordering, std::size_t periods, const engine::StreamKey& key)
    : ordering_(ordering), periods_(periods), stream_(key) {}

void Promises::add_known_cost(std::size_t time, double cost) {
  periods_[time].known_cost += cost;
}

void Promises::add(std::size_t time, const Forecast& forecast, const Policy& policy,
                   const Ledger& ledger) {
  const Reviews& reviews = ordering_.reviews();
  const std::size_t first = time + reviews.lead_time();
  const std::size_t end = std::min(first + reviews.gap_after(time), periods_.size());
  if (first >= end) return;
  for (std::size_t period = first; period < end; ++period)
    periods_[period].demand = forecast.calibrated(period - time, period - time + 1);
  if (!reviews.has_plain_stock()) return simulate(time, forecast, policy, ledger);
  const Node& node = ordering_.node();
  const OrderCover cover(node, ordering_.totals(time, forecast, true));
  for (std::size_t period = first; period < end; ++period) {
    const Costs& costs = costs_at(node, static_cast<double>(period));
    const Quantity on_hand = ledger.stock.net();
    if (!reviews.is_newsvendor()) {
      periods_[period].mean =
          cover.outcome(period - first, on_hand + ledger.due_between(time, period), costs);
      continue;
    }
    const OrderCover alone(node, {{}, periods_[period].demand});
    periods_[period].mean =
        alone.outcome(0, period == time ? on_hand : ledger.due_between(period, period), costs);
  }
}

// Given that it has not come before this time.
void Promises::draw_lead_time(std::size_t time, Ledger::OpenOrder& order) {
  const std::vector<double>& arrived_by = ordering_.reviews().arrived_by();
  const std::size_t waited = std::min(time - order.placed, arrived_by.size());
  const double past = waited > 0 ? arrived_by[waited - 1] : 0;
  const double draw = past + (1 - past) * std::ldexp(static_cast<double>(stream_() >> 11U), -53);
  order.due = std::max(
      time, order.placed + (std::ranges::upper_bound(arrived_by, draw) - arrived_by.begin()));
}

// The shortage of each period is taken from its distribution and not from the draw, which leaves
// little noise even for a slow mover.
void Promises::simulate(std::size_t time, const Forecast& forecast, const Policy& policy,
                        const Ledger& ledger) {
  constexpr std::size_t kPathsInAll = 2048;
  constexpr std::size_t kFewestPaths = 8;
  const Node& node = ordering_.node();
  const Reviews& reviews = ordering_.reviews();
  const std::size_t first = time + reviews.lead_time();
  const std::size_t end = std::min(first + reviews.gap_after(time), periods_.size());
  const std::size_t paths = std::max(
      kFewestPaths, kPathsInAll * reviews.usual_gap() / (periods_.size() + reviews.usual_gap()));
  const double dispersion = forecast.dispersion * forecast.calibration;
  std::vector<DemandLaw> laws;
  laws.reserve(end - first);
  for (std::size_t period = first; period < end; ++period)
    laws.emplace_back(
        TotalDemand{forecast.means[period - time], dispersion * forecast.means[period - time]});
  std::vector<Tally> costs(end - first);
  std::vector<Tally> shortages(end - first);
  std::vector<double> squares(end - first);
  Ledger books = ledger;
  for (std::size_t path = 0; path < paths; ++path) {
    books = ledger;
    for (Ledger::OpenOrder& order : books.orders) {
      if (!order.due) draw_lead_time(time + 1, order);
    }
    SmoothedPath demand({.smoothing = forecast.smoothing}, forecast.level);
    for (std::size_t period = time; period < end; ++period) {
      // A later order may overtake this one.
      if (period > time && reviews.is_lead_time_random() && reviews.can_order(period))
        draw_lead_time(period, books.orders.emplace_back(
                                   Ledger::OpenOrder{order_at(policy, books.position()), period}));
      books.receive(period, books.on_order());
      const double level = std::max(demand.level(), 1e-9);
      const auto on_hand = static_cast<double>(std::max<Quantity>(books.stock.net(), 0));
      const double mean = forecast.means[period - time];
      const auto waste =
          static_cast<double>(books.stock.serve(demand.draw(mean, dispersion * mean, stream_)));
      if (period < first) continue;
      const DemandLaw& law = laws[period - first];
      const double stock = std::max(mean + (on_hand - level * mean) / std::sqrt(level), 0.0);
      const double shortage = on_hand == 0
                                  ? level * mean
                                  : std::min(std::sqrt(level) * law.excess(stock), level * mean);
      const Costs& rates = costs_at(node, static_cast<double>(period));
      const auto net = static_cast<double>(books.stock.net());
      shortages[period - first].add(shortage);
      squares[period - first] += level * law.squared_excess(stock);
      costs[period - first].add(rates.shortage * shortage + rates.waste * waste +
                                std::max(rates.holding * net, -rates.backorder * net));
    }
  }
  const auto count = static_cast<double>(paths);
  for (std::size_t i = 0; i < end - first; ++i) {
    const double penalty = costs_at(node, static_cast<double>(first + i)).shortage;
    Period& period = periods_[first + i];
    period.mean = {forecast.means[first + i - time], shortages[i].sum / count, costs[i].sum / count,
                   squares[i] / count,
                   costs[i].variance(count) + penalty * penalty * squares[i] / count};
    // The periods of one cover share their paths.
    period.cost_noise = static_cast<double>(end - first) * costs[i].variance(count) / count;
    period.shortage_noise = static_cast<double>(end - first) * shortages[i].variance(count) / count;
  }
}

// The promised fill rate weighs each period's by the demand that came, as the delivered one does.
bool Promises::fails(std::span<const Quantity> demands, std::span<const Quantity> stock,
                     HoldoutFigures& figures) const {
  constexpr double kNormalQuantile = 1.96;
  constexpr double kLeastShortfall = 0.01;
  constexpr double kLeastOverrun = 1.05;
  const Reviews& reviews = ordering_.reviews();
  // One large demand spoils every period that is covered along with it.
  const double overlap = reviews.cover().length();
  Period all;
  double weighted_shortage = 0;
  bool had_shock = false;
  for (std::size_t time = reviews.lead_time(); time < periods_.size(); ++time) {
    const auto& [mean, known_cost, cost_noise, shortage_noise, expected] = periods_[time];
    const double weight = mean.demand > 0 ? static_cast<double>(demands[time]) / mean.demand : 0;
    weighted_shortage += weight * mean.shortage;
    all = {{all.mean.demand + mean.demand, all.mean.shortage + mean.shortage,
            all.mean.cost + mean.cost, all.mean.shortage_variance + mean.shortage_variance,
            all.mean.cost_variance + mean.cost_variance},
           all.known_cost + known_cost,
           all.cost_noise + cost_noise,
           all.shortage_noise + weight * weight * shortage_noise};
    // A shock widens the forecasts that follow it, which would excuse it by the end.
    had_shock = had_shock || (demands[time] > stock[time] &&
                              is_beyond_chance(static_cast<double>(demands[time]), expected.mean,
                                               expected.variance, kRarest / figures.periods));
  }
  const double demand = figures.demand / ordering_.node().resolution;
  const double unmet = demand > 0 ? weighted_shortage / demand : 0;
  figures.promised = {(all.mean.cost + all.known_cost) / figures.periods,
                      std::clamp(1 - unmet, 0.0, 1.0)};
  if (!reviews.has_plain_stock()) {
    figures.half_width = {
        kNormalQuantile * std::sqrt(all.cost_noise) / figures.periods,
        demand > 0 ? kNormalQuantile * std::sqrt(all.shortage_noise) / demand : 0};
  }

  const auto& [cost, fill_rate] = figures.delivered;
  return (fill_rate < figures.promised.fill_rate - kLeastShortfall &&
          (had_shock || is_beyond_chance((1 - fill_rate) * demand, all.mean.shortage,
                                         overlap * all.mean.shortage_variance))) ||
         (cost > kLeastOverrun * figures.promised.cost &&
          is_beyond_chance(cost * figures.periods - all.known_cost, all.mean.cost,
                           overlap * all.mean.cost_variance));
}

}  // namespace stockproof::detail
