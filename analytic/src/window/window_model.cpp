#include "window/window_model.hpp"

#include <algorithm>
#include <utility>

#include "numerics/work.hpp"

namespace stockproof::detail {

WindowModel::WindowModel(Parts parts)
    : parts_(std::move(parts)),
      shortfall_(parts_.shortfall),
      set_up_totals_(parts_.set_up ? parts_.set_up(0) : CountTail{}),
      set_up_(set_up_totals_) {}

const CountTail& WindowModel::set_up_covering(Quantity terms) {
  const auto known = static_cast<Quantity>(set_up_.beyond.size());
  if (set_up_.rest > 0 && known < terms) set_up_ = parts_.set_up(std::max(terms, 2 * known));
  return set_up_;
}

LevelOutcome WindowModel::at(Quantity level) {
  LevelOutcome outcome = shortfall_.covering(level).at(level);
  if (parts_.found_by_demand) outcome.empty = parts_.found_by_demand->at(level).empty;
  return outcome;
}

LevelOutcome WindowModel::during_set_up(Quantity low) {
  const CountTail& tail = set_up_covering(low);
  spend(8 * static_cast<double>(tail.beyond.size()), "the demand during a set-up");
  LevelOutcome total;
  Quantity level = low;
  for (const double weight : tail.beyond) total.add(at(level--), weight);
  if (tail.rest > 0) {  // these levels are at most 0, where the backlog grows one for one
    total.add(at(level), tail.rest);
    total.backorders += tail.rest_depth;
  }
  return total;
}

double WindowModel::rescued(Window window) const {
  return window.low < 0 && window.high >= 0 ? parts_.instant_cover(-window.low) : 0;
}

Rates WindowModel::rates(Window window) {
  LevelOutcome total = shortfall_.covering(window.high).sum(window.low + 1, window.high);
  if (parts_.found_by_demand)
    total.empty = parts_.found_by_demand->sum(window.low + 1, window.high).empty;
  total.add(during_set_up(window.low), 1);
  const double weight = static_cast<double>(window.width()) + set_up_weight();
  return {.demand = demand_rate(),
          .on_hand = total.on_hand / weight,
          .backorders = total.backorders / weight,
          .shortage = (demand_rate() * total.empty - cycle_rate() * rescued(window)) / weight,
          .orders = cycle_rate() / weight,
          .units_ordered = demand_rate()};
}

StockDistribution WindowModel::stock_distribution(Window window) {
  require_room(static_cast<double>(window.width()), "the stock distribution");
  std::vector<double> weights(window.width(), 1);
  const CountTail& tail = set_up_covering(static_cast<Quantity>(40 * set_up_weight()) + 2000);
  weights.insert(weights.end(), tail.beyond.begin(), tail.beyond.end());
  for (double& weight : weights) weight /= static_cast<double>(window.width()) + set_up_weight();
  StockDistribution stock;
  add_net_stock(window.high, weights, shortfall_.nearly_whole(), stock);
  trim(stock);
  return stock;
}

WindowModel lead_time_model(double rate, const CountDistribution& demand,
                            std::optional<CountDistribution> found_by_demand, double instant) {
  return WindowModel({.demand_rate = rate,
                      .cycle_rate = rate,
                      .shortfall = [demand](Quantity /*level*/) { return demand; },
                      .found_by_demand = std::move(found_by_demand),
                      .instant_cover = [instant](Quantity /*backlog*/) { return instant; }});
}

}  // namespace stockproof::detail
