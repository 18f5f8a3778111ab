#include "search/policy_space.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "search/first_guess.hpp"
#include "stockproof/detail/checks.hpp"
#include "stockproof/detail/limits.hpp"
#include "stockproof/detail/periods.hpp"
#include "stockproof/detail/policy_table.hpp"
#include "stockproof/detail/tree.hpp"
#include "stockproof/search.hpp"

namespace stockproof::detail {
namespace {

constexpr Quantity kDelayStepsInGap = 64;

bool is_still(const Point& direction) {
  return std::ranges::count(direction, 0) == std::ssize(direction);
}

std::size_t states_of(const Policy& policy) {
  return std::max<std::size_t>(1, amounts_of(policy, ParameterRole::kOrderUpTo).size());
}

bool is_meaningful(const Policy& policy) {
  const std::span<const Quantity> lows = amounts_of(policy, ParameterRole::kReorderPoint);
  const std::span<const Quantity> highs = amounts_of(policy, ParameterRole::kOrderUpTo);
  for (std::size_t state = 0; state < std::min(lows.size(), highs.size()); ++state) {
    if (lows[state] >= highs[state]) return false;
  }
  return std::ranges::all_of(form_of(policy.type).parameters, [&](const PolicyParameter& key) {
    if (const auto* time = std::get_if<PolicyParameter::Time>(&key.member))
      return (policy.**time).value() >= 0;
    return !key.positive || std::ranges::min(amounts_of(policy, key)) > 0;
  });
}

}  // namespace

Point moved(Point point, const Point& direction, Quantity times) {
  for (std::size_t i = 0; i < point.size(); ++i) point[i] += times * direction[i];
  return point;
}

PolicySpace::PolicySpace(Scenario open) : open_(std::move(open)) {
  const std::vector<FirstGuess> guesses = first_guesses(open_);
  for (std::size_t node = 0; node < guesses.size(); ++node) {
    guessed_.push_back(guesses[node].policy);
    delay_steps_.push_back(guesses[node].time_between_demands / kDelayStepsInGap);
    add_coordinates(node);
  }
  lift_ = lift_all_ = Point(size());
  for (std::size_t node = 0; node < guesses.size(); ++node) {
    add_moves(node, guesses[node].scale);
    lift_all_ = moved(lift_all_, level_of(node), 1);
    if (has_customers(open_.nodes[node])) lift_ = moved(lift_, level_of(node), 1);
  }
  if (is_still(lift_)) lift_ = lift_all_;
}

void PolicySpace::add_coordinates(std::size_t node) {
  const Policy& open = open_.nodes[node].policy;
  for (const PolicyParameter& parameter : form_of(open.type).parameters) {
    if (is_set(open, parameter)) continue;
    if (parameter.role == Role::kDelay && review_period(open_.nodes[node])) continue;
    const std::size_t states = amounts_of(guessed_[node], parameter).size();
    for (std::size_t state = 0; state < std::max<std::size_t>(states, 1); ++state)
      coordinates_.push_back({node, &parameter, state});
  }
}

Point PolicySpace::along(std::size_t node, Role role, std::optional<std::size_t> state) const {
  Point direction;
  for (const Coordinate& c : coordinates_)
    direction.push_back(
        c.node == node && c.parameter->role == role && c.state == state.value_or(c.state) ? 1 : 0);
  return direction;
}

Point PolicySpace::level_of(std::size_t node) const {
  const Point level = moved(along(node, Role::kReorderPoint), along(node, Role::kOrderUpTo), 1);
  return is_still(level) ? along(node, Role::kOrderQuantity) : level;
}

void PolicySpace::add_moves(std::size_t node, Quantity scale) {
  const Point level = level_of(node);
  add_move(level, scale);
  add_move(along(node, Role::kOrderQuantity), scale);
  add_move(moved(along(node, Role::kOrderQuantity), along(node, Role::kReorderPoint), -1), scale);
  add_move(along(node, Role::kDelay), kDelayStepsInGap / 2);
  add_move(along(node, Role::kOrderUpTo), scale);
  add_move(along(node, Role::kReorderPoint), scale);
  for (std::size_t state = 0; state < states_of(guessed_[node]); ++state) {
    const Point low = along(node, Role::kReorderPoint, state);
    const Point high = along(node, Role::kOrderUpTo, state);
    for (const Point& direction : {moved(low, high, 1), low, high}) add_move(direction, scale);
  }
  // A long wait at one reorder point is nearly no wait at the one below.
  if (const Point delay = along(node, Role::kDelay); !is_still(delay))
    add_move(moved(along(node, Role::kReorderPoint), delay, kDelayStepsInGap / 2), 1);
  // Parameters that share a role also move one by one.
  for (std::size_t i = 0; i < size(); ++i) {
    Point alone(size());
    alone[i] = 1;
    if (coordinates_[i].node == node) add_move(alone, scale);
  }
  if (const std::optional<std::size_t> supplier = supplier_of(open_.nodes[node])) {
    add_move(moved(level, level_of(*supplier), -open_.nodes[node].count), scale);
  }
}

void PolicySpace::add_move(const Point& direction, Quantity scale) {
  const Point reverse = moved(Point(size()), direction, -1);
  const auto same = [&](const Move& move) {
    return move.direction == direction || move.direction == reverse;
  };
  if (!is_still(direction) && std::ranges::none_of(moves_, same))
    moves_.push_back({direction, scale});
}

Point PolicySpace::guess() const {
  return point_of(guessed_);
}

Point PolicySpace::point_of(const std::vector<Policy>& policies) const {
  Point point;
  for (const auto& [node, parameter, state] : coordinates_) {
    const auto* time = std::get_if<PolicyParameter::Time>(&parameter->member);
    point.push_back(time != nullptr
                        ? std::llround((policies[node].**time).value() / delay_steps_[node])
                        : amounts_of(policies[node], *parameter)[state]);
  }
  return point;
}

Point PolicySpace::with_lots_times(const Point& point, double factor) const {
  const auto scaled = [&](Quantity lot) {
    return std::max<Quantity>(1, std::llround(factor * static_cast<double>(lot)));
  };
  std::vector<Policy> policies = policies_at(point);
  for (Policy& policy : policies) {
    const std::span<const Quantity> lows = amounts_of(policy, Role::kReorderPoint);
    for (const PolicyParameter& parameter : form_of(policy.type).parameters) {
      const std::span<Quantity> amounts = amounts_of(policy, parameter);
      for (std::size_t state = 0; state < amounts.size(); ++state) {
        if (parameter.role == Role::kOrderQuantity) amounts[state] = scaled(amounts[state]);
        if (parameter.role == Role::kOrderUpTo && !lows.empty())
          amounts[state] = lows[state] + scaled(amounts[state] - lows[state]);
      }
    }
  }
  return point_of(policies);
}

std::vector<Policy> PolicySpace::policies_at(const Point& point) const {
  std::vector<Policy> policies = guessed_;
  for (std::size_t i = 0; i < size(); ++i) {
    const auto& [node, parameter, state] = coordinates_[i];
    if (const auto* time = std::get_if<PolicyParameter::Time>(&parameter->member)) {
      policies[node].** time = static_cast<double>(point[i]) * delay_steps_[node];
    } else {
      amounts_of(policies[node], *parameter)[state] = point[i];
    }
  }
  return policies;
}

std::optional<Scenario> PolicySpace::scenario_at(const Point& point) const {
  const std::vector<Policy> policies = policies_at(point);
  if (!std::ranges::all_of(policies, is_meaningful) ||
      std::ranges::any_of(point,
                          [](Quantity value) { return std::abs(value) > limits::kQuantity; })) {
    return std::nullopt;
  }
  Scenario scenario = with_policies(open_, policies);
  try {
    check_combination(scenario);
  } catch (const InputError&) {
    return std::nullopt;
  }
  return scenario;
}

}  // namespace stockproof::detail
