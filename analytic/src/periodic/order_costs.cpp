// The distribution of the stock is carried forward to the order's arrival, and on through its life
// with the largest order on the shelf. A smaller order is the first part of that one to be issued,
// so one pass costs them all.

#include "periodic/order_costs.hpp"

#include <algorithm>
#include <utility>

#include "numerics/state_index.hpp"
#include "numerics/work.hpp"
#include "stockproof/detail/order_table.hpp"
#include "window/window.hpp"

namespace stockproof::detail {
namespace {

class StockForecast {
 public:
  StockForecast(const PeriodSystem& system, std::span<const Quantity> stock)
      : system_(&system), states_(stock.size()), chances_{1} {
    states_.number_of(stock);
  }

  template <class Visit>
  void for_each(const Visit& visit) const {
    for (std::size_t i = 0; i < chances_.size(); ++i) {
      if (chances_[i] > 1e-18) visit(chances_[i], states_[i]);
    }
  }

  // Calls `change(chance, stock, add)`, which adds what that stock may become.
  template <class Change>
  void transform(const Change& change) {
    work_.spend(500 + 80 * static_cast<double>(chances_.size()));
    StateIndex states(system_->ages());
    std::vector<double> chances;
    const auto add = [&](double chance, std::span<const Quantity> stock) {
      const std::size_t number = states.number_of(stock);
      if (number == chances.size()) chances.push_back(0);
      chances[number] += chance;
    };
    for_each([&](double chance, std::span<const Quantity> stock) { change(chance, stock, add); });
    states_ = std::move(states);
    chances_ = std::move(chances);
  }

  void pass_period() {
    charge_demands();
    transform([&](double chance, std::span<const Quantity> stock, const auto& add) {
      system_->pass_period(stock, [&](double further, auto next) { add(chance * further, next); });
    });
    system_ = &system_->after(1);
  }

  // For trying each demand on each stock.
  void charge_demands() {
    double outcomes = 0;
    for_each([&](double, auto stock) {
      outcomes += static_cast<double>(system_->outcomes(PeriodSystem::net_of(stock)));
    });
    work_.spend(40 * outcomes);
  }

  void receive(Quantity units) {
    transform([&](double chance, std::span<const Quantity> stock, const auto& add) {
      Ages next(stock.begin(), stock.end());
      system_->receive(next, units);
      add(chance, next);
    });
  }

 private:
  const PeriodSystem* system_;  // of the coming period
  StateIndex states_;
  std::vector<double> chances_;
  Work work_{"the forecast of the stock"};
};

// Adds to `field` of each outcome the mean number of its units left, and charges for them, from the
// chances of how many of the largest order are gone.
void add_units_left(const std::vector<double>& gone, double OrderOutcome::*field, double cost,
                    std::vector<OrderOutcome>& outcomes) {
  double unsold = 0;
  double left = 0;
  for (std::size_t quantity = 1; quantity < outcomes.size(); ++quantity) {
    unsold += gone[quantity - 1];
    left += unsold;
    outcomes[quantity].*field += left;
    outcomes[quantity].cost += cost * left;
  }
}

// The system is that of the period in which it arrives.
void follow_order(const PeriodSystem& system, StockForecast forecast,
                  std::vector<OrderOutcome>& outcomes) {
  const Quantity largest = std::ssize(outcomes) - 1;
  const bool first_in_line = system.node().issue == Issue::kLifo && system.life() > 0;
  // What shares the order's place on the shelf is issued before it under FIFO, and after it under
  // LIFO.
  if (first_in_line) {
    forecast.transform([&](double chance, std::span<const Quantity> stock, const auto& add) {
      Ages backlog(stock.size());
      backlog[0] = std::min<Quantity>(stock[0], 0);
      add(chance, backlog);
    });
  }
  forecast.receive(largest);
  for (Quantity age = 1; true; ++age) {
    const PeriodSystem& period = system.after(age - 1);
    std::vector<double> gone(outcomes.size());
    const auto count = [&](double chance, Quantity left) {
      gone[largest - std::clamp<Quantity>(left, 0, largest)] += chance;
    };
    if (age == system.life()) {
      Ages next(system.ages());
      forecast.charge_demands();
      forecast.for_each([&](double chance, std::span<const Quantity> stock) {
        for (const auto& [units, further] : period.demand())
          count(chance * further, system.serve_and_age(stock, units, next));
      });
      add_units_left(gone, &OrderOutcome::waste, period.node().costs.waste, outcomes);
      return;
    }
    forecast.pass_period();
    const Quantity place = std::max<Quantity>(system.life() - age - 1, 0);
    forecast.for_each(
        [&](double chance, std::span<const Quantity> stock) { count(chance, stock[place]); });
    add_units_left(gone, &OrderOutcome::holding, period.node().costs.holding, outcomes);
    if (gone.back() > 1 - 1e-13) return;
  }
}

}  // namespace

std::vector<OrderOutcome> order_outcomes(const PeriodSystem& system,
                                         std::span<const Quantity> stock,
                                         std::span<const Quantity> pipeline, Quantity listed) {
  StockForecast forecast(system, stock);
  for (Quantity period = 0; period < system.lead(); ++period) {
    forecast.pass_period();
    if (period < std::ssize(pipeline) && pipeline[period] > 0) forecast.receive(pipeline[period]);
  }
  const PeriodSystem& arrival = system.after(system.lead());
  Quantity least_stock = arrival.demand().back().value;
  forecast.for_each(
      [&](double, auto ages) { least_stock = std::min(least_stock, PeriodSystem::net_of(ages)); });
  // A unit past the largest demand can avoid no shortage in its first period.
  const Quantity useful = system.packs().raise(arrival.demand().back().value - least_stock);
  const Quantity largest =
      std::max(listed, std::min(useful, system.node().policy.max_order.value_or(useful)));
  require_room(10 * static_cast<double>(largest), "the list of quantities");

  std::vector<OrderOutcome> outcomes(largest + 1);
  const CountDistribution demand = demand_over(1, arrival.demand());
  forecast.for_each([&](double chance, std::span<const Quantity> ages) {
    spend(5 * static_cast<double>(largest), "the list of quantities");
    Quantity net = PeriodSystem::net_of(ages);
    for (OrderOutcome& outcome : outcomes) {
      outcome.shortage += chance * demand.at(std::max<Quantity>(net, 0)).backorders;
      if (!system.lost_sales()) outcome.backorders += chance * demand.at(net).backorders;
      ++net;
    }
  });
  follow_order(arrival, std::move(forecast), outcomes);

  const Costs& costs = system.node().costs;
  Quantity quantity = 0;
  for (OrderOutcome& outcome : outcomes) {
    outcome.quantity = quantity++;
    outcome.cost += (outcome.quantity > 0 ? costs.order : 0) +
                    costs.unit * static_cast<double>(outcome.quantity) +
                    arrival.node().costs.shortage * outcome.shortage +
                    arrival.node().costs.backorder * outcome.backorders;
  }
  return outcomes;
}

const OrderOutcome& cheapest(const PeriodSystem& system, const std::vector<OrderOutcome>& outcomes,
                             const Packs& packs) {
  const Node& node = system.node();
  const Costs& at_arrival = system.after(system.lead()).node().costs;
  const double tie = 1e-10 * (at_arrival.shortage + at_arrival.backorder);
  const OrderOutcome* best = &outcomes.front();
  for (const OrderOutcome& outcome : outcomes) {
    const bool allowed = outcome.quantity <= node.policy.max_order.value_or(outcome.quantity);
    if (allowed && packs.permit(outcome.quantity) && outcome.cost < best->cost - tie)
      best = &outcome;
  }
  return *best;
}

Quantity policy_order(const PeriodSystem& system, const Policy& policy,
                      std::span<const Quantity> stock, std::span<const Quantity> pipeline) {
  Quantity order = 0;
  if (policy.type == PolicyType::kMyopic) {
    order = cheapest(system, order_outcomes(system, stock, pipeline), {}).quantity;
  } else if (policy.type == PolicyType::kOptimal) {
    std::vector<Quantity> state(stock.begin(), stock.end());
    state.insert(state.end(), pipeline.begin(), pipeline.end());
    if (policy.table->is_by_position()) state = {PeriodSystem::net_of(state)};
    state.resize(policy.table->state_size());
    order = policy.table->order_in(state);
  } else if (policy.type == PolicyType::kConstant) {
    order = policy.order_quantity.value();
  } else {
    order = wanted_order(policy, PeriodSystem::net_of(stock) + PeriodSystem::net_of(pipeline));
  }
  return system.packs().placed(order, system.node().policy.max_order);
}

}  // namespace stockproof::detail
