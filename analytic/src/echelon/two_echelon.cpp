// Each retailer order waits a time W for its batch. Little's law turns E[W] into the supplier's
// stock and backlog. The retailer is then a single node whose lead-time demand is the number of its
// own demands between placing an order and receiving it, whether or not W depends on them.

#include "echelon/two_echelon.hpp"

#include <algorithm>
#include <utility>

#include "assumptions.hpp"
#include "numerics/poisson_counts.hpp"
#include "numerics/work.hpp"
#include "stockproof/detail/tree.hpp"

namespace stockproof::detail {

Quantity whole_batches(Quantity units, Quantity batch) {
  return units / batch - (units % batch < 0 ? 1 : 0);
}

TwoEchelon::TwoEchelon(const Scenario& scenario, MakeStream make_stream)
    : supplier_index_(supplier_of(scenario.nodes[0]) ? 1 : 0),
      supplier_(scenario.nodes[supplier_index_]),
      retailer_(scenario.nodes[1 - supplier_index_]),
      retailers_{retailer_.count, arrival_rate(retailer_.demand),
                 limits_of(retailer_.policy).width.value()},
      batches_(limits_of(supplier_.policy).width.value() / retailers_.batch),
      supplier_lead_time_(constant_lead_time(supplier_).value()),
      transit_time_(constant_lead_time(retailer_).value()),
      stream_(make_stream(retailers_)) {}

TwoEchelon::Service TwoEchelon::service(Quantity reorder_batches, double delay) const {
  const Quantity first = reorder_batches + 1;
  const Quantity last = reorder_batches + batches_;
  const double rate = retailers_.rate;
  const auto batches = static_cast<double>(batches_);
  const auto ahead =
      static_cast<double>(std::clamp<Quantity>(last, 0, batches_));  // those with j >= 1

  double held_back = 0;  // the mean of the supplier's delay
  delay = std::min(delay, time_for_orders(retailers_, 1));
  integrate(retailers_, delay, [&](double time, double weight) {
    held_back += weight * chance_quiet(retailers_, time);
  });

  // Sums over the batches of a supplier's order.
  double wait = 0;
  double waiting = 0;
  MassRun demand;
  std::optional<CountDistribution> found_by_demand;
  if (last >= 1) {
    const auto recent = stream_->chance_recent(delay, std::max<Quantity>(first, 1), last);
    std::vector<double> beyond;  // of the retailer's demands during the wait
    const auto add_node = [&](double time, double weight) {
      const double share = weight * recent(time);
      const MassRun demands = poisson_masses(rate * (supplier_lead_time_ - time), 1e-24);
      spend(300 + 12 * static_cast<double>(demands.masses.size()), "the retailers' waits");
      wait += share;
      beyond.resize(std::max(std::ssize(beyond), demands.end()));
      for (Quantity k = demands.first; k < demands.end(); ++k)
        beyond[k] += rate * share * demands.at(k);
    };
    // One count starts from each end of the lead time, so each half has a rule that is finest
    // there.
    integrate(retailers_, supplier_lead_time_ / 2, [&](double time, double weight) {
      add_node(time, weight);
      add_node(supplier_lead_time_ - time, weight);
    });
    if (supplier_lead_time_ > 0) waiting = recent(supplier_lead_time_);
    demand = convolve(from_tail(beyond, ahead), poisson_masses(rate * transit_time_, 1e-24));
  }
  if (first <= 0) {
    const Quantity nearest = -std::min<Quantity>(last, 0);
    const double behind = batches - ahead;
    wait += behind * (supplier_lead_time_ + held_back +
                      static_cast<double>(nearest - first) / 2 / retailers_.order_rate());
    waiting += behind - (nearest == 0 && delay == 0 && supplier_lead_time_ == 0 ? 1 : 0);
    std::vector<double> beyond = stream_->demands_before(delay, nearest, -first);
    const double on_the_way = rate * (supplier_lead_time_ + transit_time_);
    demand =
        overlay(demand, convolve(from_tail(beyond, behind), poisson_masses(on_the_way, 1e-24)));
    if (on_the_way == 0) {
      // A demand whose own order sets off the supplier's is served at once. It is late only if the
      // supplier would still be waiting one order earlier.
      const Quantity earlier = delay == 0 ? 1 : 0;
      const std::vector<double> still = stream_->demands_before(
          0, std::max<Quantity>(nearest - earlier, 0), std::max<Quantity>(-first - earlier, 0));
      for (Quantity k = retailers_.batch - 1; k < std::ssize(beyond); k += retailers_.batch)
        beyond[k] = k < std::ssize(still) ? still[k] : 0;
      for (double& chance : beyond) chance /= batches;
      found_by_demand.emplace(0, from_tail(beyond).masses);
    }
  }
  for (double& mass : demand.masses) mass /= batches;

  const double flow = static_cast<double>(retailers_.count) * rate;
  const double lead = static_cast<double>(first + last) / 2 / retailers_.order_rate() - held_back -
                      supplier_lead_time_;
  const double at_once = transit_time_ == 0 ? 1 - waiting / batches : 0;
  return {
      {.demand = flow,
       .on_hand = last < 1 ? 0 : flow * (lead + wait / batches),
       .backorders = flow * wait / batches,
       .shortage = flow * waiting / batches,
       .orders = retailers_.order_rate() / batches,
       .units_ordered = flow},
      wait / batches,
      lead_time_model(rate, {demand.first, std::move(demand.masses)}, found_by_demand, at_once)};
}

// With a reorder point some units past a whole number of batches, the first so many units of each
// retailer order come from one batch earlier.
std::function<Solution(Quantity)> TwoEchelon::by_retailer_top(Quantity reorder_point,
                                                              double delay) const {
  const Quantity batch = retailers_.batch;
  const Quantity reorder_batches = whole_batches(reorder_point, batch);
  const Quantity early = reorder_point - reorder_batches * batch;
  std::vector<std::pair<Window, Service>> parts;  // each of the units of an order
  if (early > 0) parts.emplace_back(Window{0, early}, service(reorder_batches + 1, delay));
  parts.emplace_back(Window{early, batch}, service(reorder_batches, delay));
  return [this, batch, parts = std::move(parts)](Quantity top) mutable {
    Solution solution{std::vector<Rates>(2)};
    Rates& above = solution.nodes[supplier_index_];
    Rates& below = solution.nodes[1 - supplier_index_];
    for (auto& [units, part] : parts) {
      const double share = static_cast<double>(units.width()) / static_cast<double>(batch);
      above.add(part.supplier, share);
      below.add(part.retailer.rates({top - batch + units.low, top - batch + units.high}), share);
      below.supplier_wait += share * part.wait;
    }
    below.orders = retailers_.rate / static_cast<double>(batch);
    // A part of an order says nothing of how many deliveries the whole takes.
    below.deliveries = below.short_deliveries = 0;
    return solution;
  };
}

Solution TwoEchelon::solve() const {
  return by_retailer_top(window_of(supplier_.policy).low,
                         supplier_.policy.delay.value_or(0))(window_of(retailer_.policy).high);
}

}  // namespace stockproof::detail
