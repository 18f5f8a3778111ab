#include "stockproof/detail/periods.hpp"

#include <cmath>
#include <map>
#include <utility>

#include "stockproof/detail/distribution_math.hpp"
#include "stockproof/detail/markov_matrices.hpp"
#include "stockproof/detail/recent_answers.hpp"

namespace stockproof::detail {
namespace {

std::optional<Quantity> whole_periods(const Distribution& time) {
  const std::optional<double> value = constant_value(time);
  if (!value) return std::nullopt;
  return static_cast<Quantity>(std::ceil(*value));
}

}  // namespace

bool has_periods(const Node& node) {
  return std::holds_alternative<PeriodArrivals>(node.demand.arrivals);
}

bool has_hidden_states(const Node& node) {
  return has_periods(node) && !std::get<PeriodArrivals>(node.demand.arrivals).by_state.empty();
}

Distribution mixture_over(const Schedule<Distribution>& quantities) {
  dist::Mixture mixture;
  std::map<std::string, std::size_t> places;
  for (const Distribution& quantity : quantities.by_period) {
    const auto [place, is_new] = places.try_emplace(key_of(quantity, {}), places.size());
    if (is_new) mixture.components.push_back(quantity);
    mixture.weights.resize(places.size());
    ++mixture.weights[place->second];
  }
  if (places.size() == 1) return quantities.by_period.front();
  for (double& weight : mixture.weights) weight /= static_cast<double>(quantities.by_period.size());
  return {std::move(mixture)};
}

Demand hidden_state_demand(std::vector<Distribution> by_state, Matrix transitions) {
  dist::Mixture long_run{stationary(transitions), by_state};
  return {PeriodArrivals{std::move(by_state), std::move(transitions)}, {std::move(long_run)}};
}

std::optional<double> review_period(const Node& node) {
  if (has_periods(node)) return node.policy.review_period.value_or(1);
  return node.policy.review_period;
}

std::optional<Quantity> lead_periods(const Node& node) {
  const auto* supply = std::get_if<LeadTimeSupply>(&node.supply.source);
  return supply == nullptr ? std::nullopt : whole_periods(supply->lead_time);
}

std::optional<Quantity> life_periods(const Node& node) {
  return node.shelf_life ? whole_periods(*node.shelf_life) : 0;
}

}  // namespace stockproof::detail
