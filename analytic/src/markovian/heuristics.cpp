#include "markovian/heuristics.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "numerics/level_costs.hpp"
#include "numerics/normal_loss.hpp"
#include "textbook/safety_stock.hpp"

namespace stockproof::detail {
namespace {

// Equations 21 to 26, with s and Q each rounded to the nearest unit.
Window normal_window(const ModulatedModel& model, double rate, double sd) {
  const Costs& costs = model.costs();
  if (costs.holding == 0 || costs.backorder == 0) {
    throw NoAnswer("the heuristics need both costs.holding and costs.backorder");
  }
  const double quantity = std::max(1.0, economic_quantity(rate, costs.order, costs.holding));
  const double short_per_cycle = quantity * costs.holding / (costs.backorder + costs.holding);
  const double safety = sd > 0 ? sd * inverse_normal_loss(short_per_cycle / sd) : -short_per_cycle;
  const Quantity low = floor_level(rate * model.lead_time() + safety + 0.5);
  return {low, low + floor_level(quantity + 0.5)};
}

double standard_deviation(const CountDistribution& demand) {
  double variance = 0;
  double deviation = static_cast<double>(demand.first()) - demand.mean();
  for (const double mass : demand.masses()) {
    variance += mass * deviation * deviation;
    ++deviation;
  }
  return std::sqrt(variance);
}

StateWindows in_every_state(const ModulatedModel& model, Window window) {
  StateWindows windows(model.chain().size(), window);
  return windows;
}

// Strides that double after a gain and halve after a loss, until a single step gains nothing.
bool line_search(const ModulatedModel& model, Quantity Window::*end, std::size_t first,
                 std::size_t count, StateWindows& windows, double& cost) {
  const double before = cost;
  Quantity moved = 0;
  std::set<Quantity> tried{0};  // none of which can gain again, as the cost only falls
  const auto try_move = [&](Quantity step) {
    if (!tried.insert(moved + step).second) return false;
    StateWindows trial = windows;
    for (std::size_t state = first; state < first + count; ++state) {
      trial[state].*end += step;
      if (trial[state].width() < 1) return false;
    }
    const double trial_cost = model.cost(trial);
    if (!improves(trial_cost, cost)) return false;
    windows = trial;
    cost = trial_cost;
    moved += step;
    return true;
  };
  for (const Quantity direction : {1, -1}) {
    bool overshot = false;
    for (Quantity stride = 1; stride > 0;) {
      const bool gained = try_move(direction * stride);
      overshot = overshot || !gained;
      stride = !gained ? stride / 2 : overshot ? stride : 2 * stride;
    }
  }
  return cost < before;
}

}  // namespace

StateWindows poisson_approximation(const ModulatedModel& model) {
  const double rate = model.chain().rate;
  return in_every_state(model, normal_window(model, rate, std::sqrt(rate * model.lead_time())));
}

StateWindows static_normal(const ModulatedModel& model) {
  return in_every_state(
      model, normal_window(model, model.chain().rate, standard_deviation(model.demand())));
}

StateWindows dynamic_normal(const ModulatedModel& model) {
  StateWindows windows;
  for (Eigen::Index state = 0; state < model.chain().size(); ++state) {
    const CountDistribution& demand = model.demand_from(state);
    const double rate =
        model.lead_time() > 0 ? demand.mean() / model.lead_time() : model.chain().rates[state];
    windows.push_back(normal_window(model, rate, standard_deviation(demand)));
  }
  return windows;
}

StateWindows static_search(const ModulatedModel& model) {
  return coordinate_search(model, poisson_approximation(model), {.by_state = false});
}

StateWindows dynamic_search(const ModulatedModel& model) {
  return coordinate_search(model, poisson_approximation(model), {});
}

StateWindows coordinate_search(const ModulatedModel& model, StateWindows windows,
                               FreeLevels free_levels) {
  const std::size_t count = free_levels.by_state ? 1 : windows.size();
  double cost = model.cost(windows);
  for (bool moved = true; moved;) {
    moved = false;
    for (const auto& [end, free] :
         {std::pair{&Window::low, free_levels.lows}, {&Window::high, free_levels.highs}}) {
      for (std::size_t first = 0; free && first < windows.size(); first += count) {
        moved = line_search(model, end, first, count, windows, cost) || moved;
      }
    }
  }
  return windows;
}

}  // namespace stockproof::detail
