#include "search/network_moves.hpp"

#include <algorithm>

#include "stockproof/detail/limits.hpp"
#include "stockproof/detail/periods.hpp"
#include "stockproof/detail/policy_table.hpp"

namespace stockproof::detail {
namespace {

constexpr Quantity kStepsInLongDelay = 16;

bool is_moved_by(NodeMove move, const PolicyParameter& parameter, const Node& open) {
  const PolicyParameter* low = form_of(open.policy.type).find(ParameterRole::kReorderPoint);
  const bool is_lot = parameter.role == ParameterRole::kOrderQuantity;
  if (is_set(open.policy, parameter)) return false;
  switch (move.kind) {
    case NodeMove::Kind::kLevel:
      return parameter.is_level() || parameter.role == ParameterRole::kTarget ||
             (is_lot && (low == nullptr || is_set(open.policy, *low)));
    case NodeMove::Kind::kLot:
      return low != nullptr && !is_set(open.policy, *low) &&
             (is_lot || parameter.role == ParameterRole::kOrderUpTo);
    case NodeMove::Kind::kDelay:
      return parameter.role == ParameterRole::kDelay && !review_period(open);
    case NodeMove::Kind::kLevelInState:
      return std::holds_alternative<PolicyParameter::ByState>(parameter.member);
  }
  return false;
}

// A top level below 0 holds no more stock than 0 does. With lost sales it never orders.
bool is_worth_trying(const Policy& policy, const Node& open) {
  const std::span<const Quantity> lows = amounts_of(policy, ParameterRole::kReorderPoint);
  const std::span<const Quantity> highs = amounts_of(policy, ParameterRole::kOrderUpTo);
  const bool loses_sales = open.shortage == Shortage::kLost;
  for (std::size_t state = 0; state < std::min(lows.size(), highs.size()); ++state) {
    if (lows[state] >= highs[state]) return false;
  }
  if (loses_sales && !lows.empty() && std::ranges::min(lows) < 0) return false;
  const Quantity top = top_level(policy);
  return policy.order_quantity.value_or(1) > 0 && policy.delay.value_or(0) >= 0 &&
         policy.target.value_or(0) >= 0 && top >= (loses_sales && !highs.empty() ? 1 : 0) &&
         top <= limits::kQuantity;
}

}  // namespace

NetworkMoves::NetworkMoves(const Scenario& open, bool by_period)
    : open_(open),
      shapes_(PolicyShape::of(open, by_period)),
      all_{{NodeMove::Kind::kLevel}, {NodeMove::Kind::kLot}, {NodeMove::Kind::kDelay}} {
  std::size_t states = 0;
  for (const PolicyShape& shape : shapes_) {
    const FirstGuess& guess = shape.guess();
    guess_.push_back(guess.policy);
    scales_.push_back(guess.scale);
    fine_strides_.push_back(1 + guess.level_scale / 16);
    delay_steps_.push_back(guess.time_between_demands / kStepsInLongDelay);
    if (guess.policy.order_up_to_by_state)
      states = std::max(states, guess.policy.order_up_to_by_state->size());
  }
  all_.reserve(all_.size() + states);
  for (std::size_t state = 0; state < states; ++state)
    all_.push_back({NodeMove::Kind::kLevelInState, state});
}

std::vector<Policy> NetworkMoves::shaped(std::vector<Policy> plain) const {
  for (std::size_t i = 0; i < plain.size(); ++i) plain[i] = shapes_[i].applied_to(plain[i]);
  return plain;
}

Quantity NetworkMoves::scale(std::size_t node, NodeMove move) const {
  if (move.kind == NodeMove::Kind::kDelay) return kStepsInLongDelay;
  if (move.kind == NodeMove::Kind::kLot)
    return std::max<Quantity>(cycle_units(guess_[node]) / 2, 1);
  return scales_[node];
}

std::optional<Policy> NetworkMoves::moved(std::size_t node, Policy policy, NodeMove move,
                                          Quantity steps) const {
  bool changed = false;
  for (const PolicyParameter& parameter : form_of(policy.type).parameters) {
    if (!is_moved_by(move, parameter, open_.nodes[node])) continue;
    if (const auto* real = std::get_if<PolicyParameter::Time>(&parameter.member)) {
      *(policy.**real) += static_cast<double>(steps) *
                          (move.kind == NodeMove::Kind::kDelay ? delay_steps_[node] : 1);
      changed = true;
    }
    const std::span<Quantity> amounts = amounts_of(policy, parameter);
    for (std::size_t state = 0; state < amounts.size(); ++state) {
      if (move.kind == NodeMove::Kind::kLevelInState && state != move.state) continue;
      amounts[state] += steps;
      changed = true;
    }
  }
  return changed && is_worth_trying(policy, open_.nodes[node]) ? std::optional(policy)
                                                               : std::nullopt;
}

}  // namespace stockproof::detail
