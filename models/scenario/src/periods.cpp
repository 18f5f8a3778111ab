#include "stockproof/detail/periods.hpp"

#include <cmath>

#include "stockproof/detail/distribution_math.hpp"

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
