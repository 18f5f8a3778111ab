// When one retailer orders, the others' positions are independent and uniform, so the generating
// function of the number of orders in a time is a product over retailers. It still is when no order
// may come in a further stretch, which is what a delay asks.

#include <algorithm>
#include <cmath>
#include <numeric>

#include "echelon/order_stream.hpp"
#include "numerics/poisson_counts.hpp"
#include "numerics/quadrature.hpp"
#include "numerics/work.hpp"

namespace stockproof::detail {
namespace {

constexpr double kTiny = 1e-24;

// By demands since the retailer's last order: the chance that it places none in the time.
std::vector<double> quiet_by_phase(const Retailers& retailers, double time) {
  require_room(static_cast<double>(retailers.batch), "the retailers' orders");
  const MassRun demands = poisson_masses(retailers.rate * time, kTiny);
  std::vector<double> quiet(retailers.batch);
  double at_most = 0;
  for (Quantity room = 0; room < retailers.batch; ++room) {
    quiet[retailers.batch - 1 - room] = at_most += demands.at(room);
  }
  return quiet;
}

class MergedStream final : public OrderStream {
 public:
  explicit MergedStream(const Retailers& retailers)
      : retailers_(retailers), always_(retailers.batch, 1) {}

  // The supplier ordered within t if j - 1 orders came within t, and j within t and the delay.
  [[nodiscard]] std::function<double(double)> chance_recent(double delay, Quantity first,
                                                            Quantity last) const override {
    return [=, this, quiet = quiet_by_phase(retailers_, delay)](double time) {
      const double mean = retailers_.order_rate() * time;
      const double reach = 10 * std::sqrt(mean) + 40;  // the count is steadier than a Poisson one
      if (mean + reach < static_cast<double>(first)) return 0.0;
      if (mean - reach > static_cast<double>(last)) return static_cast<double>(last - first + 1);
      const MassRun demands = poisson_masses(retailers_.rate * time, kTiny);
      spend(2000 + 60 * static_cast<double>(std::ssize(demands.masses) + retailers_.batch),
            "the retailers' orders");
      const MassRun all = convolve(own_orders(demands, always_), other_orders(demands, always_));
      const MassRun then_none =
          delay == 0 ? all : convolve(own_orders(demands, quiet), other_orders(demands, quiet));
      double sum = 0;
      for (Quantity orders = all.first; orders < all.end(); ++orders) {
        sum += all.at(orders) *
               static_cast<double>(std::clamp<Quantity>(orders - first + 1, 0, last - first + 1));
        if (orders + 1 >= first && orders < last) sum += all.at(orders) - then_none.at(orders);
      }
      return sum;
    };
  }

  // The retailer passes k demands at its demand rate, for as long as it stands at k with the
  // supplier yet to order. That is while at most n orders have come, unless the n-th came over a
  // delay ago.
  [[nodiscard]] std::vector<double> demands_before(double delay, Quantity first,
                                                   Quantity last) const override {
    const Quantity batch = retailers_.batch;
    const auto levels = static_cast<double>((last + 1) * batch);
    require_room(levels, "the retailers' orders");
    const double end = time_for_orders(retailers_, last + 1);
    require_time(2000 * levels * (1 + std::sqrt(retailers_.order_rate() * end)),
                 "the retailers' orders");
    const std::vector<double> quiet = quiet_by_phase(retailers_, delay);
    std::vector<double> standing((last + 1) * batch);
    std::vector<double> too_late = standing;  // by demands when the delay began
    integrate(retailers_, end, [&](double time, double weight) {
      const MassRun demands = poisson_masses(retailers_.rate * time, kTiny);
      spend(2000 + 60 * static_cast<double>(std::ssize(demands.masses) + batch),
            "the retailers' orders");
      const MassRun others = other_orders(demands, always_);
      const MassRun then_none = delay == 0 ? others : other_orders(demands, quiet);
      for (Quantity own = demands.first / batch; own <= std::min(last, demands.end() / batch);
           ++own) {
        double at_most = 0;
        double just = 0;
        for (Quantity orders = others.first; orders < std::min(others.end(), last - own + 1);
             ++orders) {
          at_most +=
              others.at(orders) * static_cast<double>(last + 1 - std::max(first, own + orders));
          if (own + orders >= first) just += then_none.at(orders);
        }
        for (Quantity k = own * batch; k < (own + 1) * batch; ++k) {
          standing[k] += retailers_.rate * weight * demands.at(k) * at_most;
          too_late[k] += retailers_.rate * weight * demands.at(k) * just;
        }
      }
    });
    const MassRun in_delay = poisson_masses(retailers_.rate * delay, kTiny);
    for (Quantity k = 0; k < std::ssize(standing); ++k) {
      for (Quantity more = in_delay.first; more < std::min(in_delay.end(), batch - k % batch);
           ++more) {
        standing[k + more] -= too_late[k] * in_delay.at(more);
      }
    }
    return standing;
  }

 private:
  // The orders that a number of demands make from phase 0, weighted by the phase they end in.
  [[nodiscard]] MassRun own_orders(const MassRun& demands,
                                   const std::vector<double>& weights) const {
    const Quantity batch = retailers_.batch;
    MassRun orders{demands.first / batch};
    orders.masses.resize(demands.end() / batch - orders.first + 1);
    for (Quantity k = demands.first; k < demands.end(); ++k) {
      orders.masses[k / batch - orders.first] += demands.at(k) * weights[k % batch];
    }
    return orders;
  }

  [[nodiscard]] MassRun other_orders(const MassRun& demands,
                                     const std::vector<double>& weights) const {
    const Quantity batch = retailers_.batch;
    MassRun from_any_phase{demands.first};
    double window = 0;
    for (Quantity k = demands.first; k < demands.end() + batch - 1; ++k) {
      window += demands.at(k) - demands.at(k - batch);
      from_any_phase.masses.push_back(std::max(0.0, window) / static_cast<double>(batch));
    }
    MassRun factor = own_orders(from_any_phase, weights);
    MassRun product{0, {1.0}};
    for (Quantity bits = retailers_.count - 1; bits > 0; bits /= 2) {
      if (bits % 2 == 1) product = convolve(product, factor);
      if (bits > 1) factor = convolve(factor, factor);
    }
    return product;
  }

  Retailers retailers_;
  std::vector<double> always_;
};

}  // namespace

std::unique_ptr<OrderStream> merged_stream(const Retailers& retailers) {
  return std::make_unique<MergedStream>(retailers);
}

double chance_quiet(const Retailers& retailers, double time) {
  const std::vector<double> quiet = quiet_by_phase(retailers, time);
  const double other =
      std::reduce(quiet.begin(), quiet.end()) / static_cast<double>(retailers.batch);
  return quiet.front() * std::pow(other, retailers.count - 1);
}

// Either the count is no more spread than a Poisson one, or one retailer alone gets there.
double time_for_orders(const Retailers& retailers, Quantity orders) {
  const auto beyond = [](double count) { return count + 10 * std::sqrt(count) + 45; };
  return std::min(beyond(static_cast<double>(orders)) / retailers.order_rate(),
                  beyond(static_cast<double>(orders * retailers.batch)) / retailers.rate);
}

// No chance changes faster than the count of all demands does.
void integrate(const Retailers& retailers, double end,
               const std::function<void(double, double)>& visit) {
  const double rate = static_cast<double>(retailers.count) * retailers.rate;
  require_time(2e4 * std::sqrt(rate * end), "the supplier's lead time");
  const auto widest = [&](double time) { return (4 + 3 * std::sqrt(rate * time)) / rate; };
  for (const auto& [time, weight] : survival_rule({dist::Constant{2 * end}}, end, widest))
    visit(time, weight);
}

}  // namespace stockproof::detail
