#include "markovian/modulated_model.hpp"

#include <algorithm>

#include "assumptions.hpp"
#include "markovian/position_chain.hpp"

namespace stockproof::detail {
namespace {

// Each row is scaled to add up to 1, which also removes the rounding of the many steps.
std::vector<CountDistribution> by_state(const CountTable& table, Eigen::VectorXd& totals) {
  totals = table.values.rowwise().sum();
  std::vector<CountDistribution> rows;
  for (Eigen::Index state = 0; state < totals.size(); ++state) {
    const Eigen::RowVectorXd row =
        table.values.row(state) / (totals[state] > 0 ? totals[state] : 1);
    rows.emplace_back(table.first, std::vector<double>(row.begin(), row.end()));
  }
  return rows;
}

CountDistribution mixed(const std::vector<CountDistribution>& rows,
                        const Eigen::VectorXd& weights) {
  std::vector<double> masses(rows.front().masses().size());
  for (Eigen::Index state = 0; state < weights.size(); ++state) {
    const double share = weights[state] / weights.sum();
    for (std::size_t k = 0; k < masses.size(); ++k) masses[k] += share * rows[state].masses()[k];
  }
  return {rows.front().first(), masses};
}

}  // namespace

ModulatedModel::ModulatedModel(const Node& node)
    : chain_(std::get<MarkovArrivals>(node.demand.arrivals)),
      costs_(node.costs),
      lead_time_(constant_lead_time(node).value()) {
  const CountTable chances = count_demands(chain_, lead_time_, Counted::kChance);
  Eigen::VectorXd ones;
  demand_ = by_state(chances, ones);
  demand_at_arrivals_ =
      by_state(count_demands(chain_, lead_time_, Counted::kRateAtTheEnd), later_rates_);
  truncation_error_ = chances.truncation_error;
}

CountDistribution ModulatedModel::demand() const {
  return mixed(demand_, chain_.shares);
}

double ModulatedModel::short_rate(Quantity level, Eigen::Index state) const {
  return later_rates_[state] * demand_at_arrivals_[state].at(level).empty;
}

double ModulatedModel::level_cost(Quantity level, Eigen::Index state) const {
  const LevelOutcome outcome = demand_[state].at(level);
  return costs_.holding * outcome.on_hand + costs_.backorder * outcome.backorders +
         costs_.shortage * short_rate(level, state);
}

WindowModel ModulatedModel::static_model() const {
  return lead_time_model(chain_.rate, demand(),
                         mixed(demand_at_arrivals_, chain_.shares.cwiseProduct(later_rates_)),
                         lead_time_ == 0);
}

// The rate of orders from this position and state whose deliveries will find a backlog.
double ModulatedModel::short_deliveries(const StateWindows& windows, Quantity level,
                                        Eigen::Index state) const {
  double rate = 0;
  for (Eigen::Index next = 0; next < chain_.size(); ++next) {
    if (level - 1 <= windows[next].low)
      rate += chain_.d1(state, next) * demand_[next].at(level).empty;
    if (level <= windows[next].low && next != state)
      rate += chain_.d0(state, next) * demand_[next].at(level + 1).empty;
  }
  return rate;
}

Rates ModulatedModel::rates(const StateWindows& windows) const {
  const PositionShares positions = position_shares(chain_, windows);
  Rates rates{.demand = chain_.rate,
              .orders = positions.order_rate,
              .units_ordered = chain_.rate,
              .deliveries = positions.order_rate};
  const Quantity highest_low = std::ranges::max(windows, {}, &Window::low).low;
  for (Eigen::Index depth = 0; depth < positions.shares.cols(); ++depth) {
    const Quantity level = positions.top - depth;
    for (Eigen::Index state = 0; state < chain_.size(); ++state) {
      const double share = positions.shares(state, depth);
      const LevelOutcome outcome = demand_[state].at(level);
      rates.on_hand += share * outcome.on_hand;
      rates.backorders += share * outcome.backorders;
      if (level <= highest_low + 1)
        rates.short_deliveries += share * short_deliveries(windows, level, state);
      if (lead_time_ > 0) {
        rates.shortage += share * short_rate(level, state);
        continue;
      }
      for (Eigen::Index next = 0; level <= 0 && next < chain_.size(); ++next) {
        const bool filled_by_own_order = level - 1 <= windows[next].low && windows[next].high >= 0;
        if (!filled_by_own_order) rates.shortage += share * chain_.d1(state, next);
      }
    }
  }
  return rates;
}

double ModulatedModel::cost(const StateWindows& windows) const {
  return cost_of(rates(windows), costs_);
}

StockDistribution ModulatedModel::stock_distribution(const StateWindows& windows) const {
  const PositionShares positions = position_shares(chain_, windows);
  StockDistribution stock;
  for (Eigen::Index state = 0; state < chain_.size(); ++state) {
    const Eigen::RowVectorXd row = positions.shares.row(state);
    add_net_stock(positions.top, {row.begin(), row.end()}, demand_[state], stock);
  }
  trim(stock);
  return stock;
}

StateWindows windows_of(const Policy& policy, Eigen::Index states) {
  StateWindows windows;
  for (Eigen::Index state = 0; state < states; ++state) {
    windows.push_back(policy.type == PolicyType::kDynamicSS
                          ? Window{policy.reorder_point_by_state.value()[state],
                                   policy.order_up_to_by_state.value()[state]}
                          : window_of(policy));
  }
  return windows;
}

Policy dynamic_policy(const StateWindows& windows) {
  std::vector<Quantity> lows;
  std::vector<Quantity> highs;
  for (const Window& window : windows) {
    lows.push_back(window.low);
    highs.push_back(window.high);
  }
  return {.type = PolicyType::kDynamicSS,
          .reorder_point_by_state = lows,
          .order_up_to_by_state = highs};
}

Window span_of(const StateWindows& windows) {
  return {std::ranges::min(windows, {}, &Window::low).low,
          std::ranges::max(windows, {}, &Window::high).high};
}

}  // namespace stockproof::detail
