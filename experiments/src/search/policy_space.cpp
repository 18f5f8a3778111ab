#include "search/policy_space.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "stockproof/detail/checks.hpp"
#include "stockproof/detail/limits.hpp"
#include "stockproof/detail/periods.hpp"
#include "stockproof/detail/policy_schedule.hpp"
#include "stockproof/detail/policy_table.hpp"
#include "stockproof/search.hpp"

namespace stockproof::detail {
namespace {

constexpr Quantity kDelayStepsInGap = 64;
constexpr Quantity kTargetStepsInScale = 64;
constexpr std::size_t kMostSinglePeriods = 14;
constexpr std::size_t kRunsOfPeriods = 6;

const PolicyParameter& cap_parameter() {
  return *std::ranges::find(policy_settings(), "max_order", &PolicyParameter::name);
}

// The least amount from this one up that the policy may order.
Quantity in_packs(Quantity amount, const Policy& policy) {
  const Quantity pack = policy.order_multiple.value_or(1);
  return (std::max(amount, policy.min_order.value_or(0)) + pack - 1) / pack * pack;
}

bool is_still(const Point& direction) {
  return std::ranges::count(direction, 0) == std::ssize(direction);
}

std::size_t states_of(const Policy& policy) {
  return std::max<std::size_t>(1, amounts_of(policy, ParameterRole::kOrderUpTo).size());
}

bool has_ordered_levels(const Policy& policy) {
  const std::span<const Quantity> lows = amounts_of(policy, ParameterRole::kReorderPoint);
  const std::span<const Quantity> highs = amounts_of(policy, ParameterRole::kOrderUpTo);
  for (std::size_t state = 0; state < std::min(lows.size(), highs.size()); ++state) {
    if (lows[state] >= highs[state]) return false;
  }
  return true;
}

bool has_positive_sizes(const Policy& policy) {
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

PolicySpace::PolicySpace(Scenario open, bool free_cap, bool by_period)
    : open_(std::move(open)), shape_(PolicyShape::of(open_, by_period).front()) {
  const FirstGuess& guess = shape_.guess();
  guessed_ = guess.policy;
  add_coordinates(guess, free_cap);
  add_offsets();
  lift_ = along(Role::kTarget);
  for (const Role role : {Role::kReorderPoint, Role::kOrderUpTo})
    lift_ = moved(lift_, along(role), 1);
  if (is_still(lift_)) lift_ = along(Role::kOrderQuantity);
  add_moves(guess);
}

void PolicySpace::add_coordinates(const FirstGuess& guess, bool free_cap) {
  const Policy& open = open_.nodes.front().policy;
  for (const PolicyParameter& parameter : form_of(open.type).parameters) {
    if (is_set(open, parameter)) continue;
    if (parameter.role == Role::kDelay && review_period(open_.nodes.front())) continue;
    // A power of two keeps the target short in print.
    const double step =
        parameter.role == Role::kDelay
            ? guess.time_between_demands / kDelayStepsInGap
            : std::exp2(std::floor(std::log2(static_cast<double>(guess.level_scale)))) /
                  kTargetStepsInScale;
    const std::size_t states = amounts_of(guessed_, parameter).size();
    for (std::size_t state = 0; state < std::max<std::size_t>(states, 1); ++state)
      coordinates_.push_back({&parameter, state, states == 0 ? step : 1});
  }
  if (!free_cap) return;
  guessed_.max_order = in_packs(guess.cap, open);
  coordinates_.push_back({&cap_parameter(), 0});
}

void PolicySpace::add_offsets() {
  const std::vector<Coordinate> plain = coordinates_;
  if (plain.empty()) return;
  runs_ = shape_.periods() > kMostSinglePeriods ? kRunsOfPeriods : shape_.periods();
  for (std::size_t run = 0; run < runs_; ++run) {
    for (const Coordinate& c : plain) {
      if (c.state == 0 && c.parameter->role != Role::kSetting && c.parameter->role != Role::kDelay)
        coordinates_.push_back({c.parameter, 0, c.step, run});
    }
  }
}

double PolicySpace::stock_in_lift() const {
  const auto lifted = std::ranges::find(lift_, 1);
  return lifted == lift_.end() ? 1 : coordinates_[lifted - lift_.begin()].step;
}

Point PolicySpace::along(Role role, std::optional<std::size_t> state) const {
  Point direction;
  for (const Coordinate& c : coordinates_)
    direction.push_back(
        !c.run && c.parameter->role == role && c.state == state.value_or(c.state) ? 1 : 0);
  return direction;
}

void PolicySpace::add_moves(const FirstGuess& guess) {
  const Quantity scale = guess.scale;
  level_scale_ = is_still(along(Role::kTarget)) ? std::max<Quantity>(guess.level_scale, 1)
                                                : kTargetStepsInScale;
  add_move(lift_, level_scale_);
  // Lots and caps move by whole packs.
  const Quantity pack = guessed_.order_multiple.value_or(1);
  const Point lot = along(Role::kOrderQuantity);
  const Point cap = along(Role::kSetting);
  add_move(moved(Point(size()), lot, pack), scale / pack);
  if (!is_still(lot))
    add_move(moved(Point(size()), moved(lot, along(Role::kReorderPoint), -1), pack), scale / pack);
  add_move(moved(Point(size()), cap, pack), guess.cap / 4 / pack);
  add_move(along(Role::kDelay), kDelayStepsInGap / 2);
  add_move(along(Role::kOrderUpTo), scale);
  add_move(along(Role::kReorderPoint), scale);
  for (std::size_t state = 0; state < states_of(guessed_); ++state) {
    const Point low = along(Role::kReorderPoint, state);
    const Point high = along(Role::kOrderUpTo, state);
    for (const Point& direction : {moved(low, high, 1), low, high}) add_move(direction, scale);
  }
  // A long wait at one reorder point is nearly no wait at the one below.
  if (const Point delay = along(Role::kDelay); !is_still(delay))
    add_move(moved(along(Role::kReorderPoint), delay, kDelayStepsInGap / 2), 1);
  for (std::size_t run = 0; run < runs_; ++run) {
    Point levels(size());
    for (std::size_t i = 0; i < size(); ++i) {
      const Coordinate& c = coordinates_[i];
      levels[i] =
          c.run == run && (c.parameter->is_level() || c.parameter->role == Role::kTarget) ? 1 : 0;
    }
    add_move(levels, level_scale_);
  }
  // Parameters that share a role also move one by one.
  for (std::size_t i = 0; i < size(); ++i) {
    Point alone(size());
    alone[i] = 1;
    if (coordinates_[i].parameter->is_level() || coordinates_[i].run) add_move(alone, scale);
  }
}

void PolicySpace::add_move(const Point& direction, Quantity scale) {
  const Point reverse = moved(Point(size()), direction, -1);
  const auto same = [&](const Move& move) {
    return move.direction == direction || move.direction == reverse;
  };
  if (!is_still(direction) && std::ranges::none_of(moves_, same))
    moves_.push_back({direction, std::max<Quantity>(1, scale)});
}

Point PolicySpace::guess() const {
  return with_plain(Point(size()), guessed_);
}

Point PolicySpace::with_plain(Point point, const Policy& plain) const {
  for (std::size_t i = 0; i < size(); ++i) {
    const auto& [parameter, state, step, run] = coordinates_[i];
    if (run) continue;
    const auto* time = std::get_if<PolicyParameter::Time>(&parameter->member);
    const Policy& policy = is_set(plain, *parameter) ? plain : guessed_;
    point[i] = time != nullptr ? std::llround((policy.**time).value() / step)
                               : amounts_of(policy, *parameter)[state];
  }
  return point;
}

Point PolicySpace::point_of(const Policy& own) const {
  if (runs_ == 0) return with_plain(Point(size()), own);
  Point point = guess();
  for (std::size_t i = 0; i < size(); ++i) {
    const Coordinate& c = coordinates_[i];
    double total = 0;
    double count = 0;
    for (std::size_t period = 0; c.run && period < shape_.periods(); ++period) {
      if (run_of(period) != c.run) continue;
      total += shape_.offset_of(own, *c.parameter, period);
      ++count;
    }
    if (c.run) point[i] = std::llround(total / count / c.step);
  }
  return point;
}

Point PolicySpace::with_lots_times(const Point& point, double factor) const {
  return with_lots(point, [&](Quantity lot) {
    return std::max<Quantity>(1, std::llround(factor * static_cast<double>(lot)));
  });
}

Point PolicySpace::with_lot(const Point& point, Quantity lot) const {
  return with_lots(point, [&](Quantity /*before*/) { return lot; });
}

Point PolicySpace::with_lots(const Point& point,
                             const std::function<Quantity(Quantity)>& changed) const {
  Policy policy = plain_at(point);
  const std::span<const Quantity> lows = amounts_of(policy, Role::kReorderPoint);
  // Where every review orders, the cap is the nearest thing to a lot.
  if (lows.empty() && policy.max_order) policy.max_order = changed(*policy.max_order);
  for (const PolicyParameter& parameter : form_of(policy.type).parameters) {
    const std::span<Quantity> amounts = amounts_of(policy, parameter);
    for (std::size_t state = 0; state < amounts.size(); ++state) {
      if (parameter.role == Role::kOrderQuantity) amounts[state] = changed(amounts[state]);
      if (parameter.role == Role::kOrderUpTo && !lows.empty())
        amounts[state] = lows[state] + changed(amounts[state] - lows[state]);
    }
  }
  return with_plain(point, policy);
}

std::vector<Point> PolicySpace::other_lots(const Point& point) const {
  const Node& node = open_.nodes.front();
  const Policy policy = plain_at(point);
  const bool has_lot = !amounts_of(policy, Role::kReorderPoint).empty();
  const auto lot =
      static_cast<double>(has_lot ? cycle_units(policy) : policy.max_order.value_or(1));
  const auto pack = static_cast<double>(policy.order_multiple.value_or(1));
  std::vector<double> factors{0, 0.3, 0.5, 0.7, 0.85, 1.2, 1.4, 2, 3, 5};
  if (lot < 40 * pack) factors.insert(factors.end(), {1 - pack / lot, 1 + pack / lot});
  const double half_review = unit_rate(node.demand) * review_period(node).value_or(0) / 2;
  if (has_lot && half_review > std::max(0.5, lot / 50)) {
    for (int more = -4; more <= 4; ++more)
      factors.push_back(std::max(0.0, std::round(lot / half_review) + more) * half_review / lot);
  }
  std::vector<Point> others;
  for (const double factor : factors) {
    Point other = with_lots_times(point, factor);
    if (other != point && std::ranges::count(others, other) == 0)
      others.push_back(std::move(other));
  }
  return others;
}

Policy PolicySpace::policy_at(const Point& point) const {
  return shape_.applied_to(plain_at(point),
                           [&](const PolicyParameter& parameter, std::size_t period) {
                             for (std::size_t i = 0, run = run_of(period); i < size(); ++i) {
                               const Coordinate& c = coordinates_[i];
                               if (c.run == run && c.parameter == &parameter)
                                 return static_cast<double>(point[i]) * c.step;
                             }
                             return 0.0;
                           });
}

Policy PolicySpace::plain_at(const Point& point) const {
  Policy policy = guessed_;
  for (std::size_t i = 0; i < size(); ++i) {
    const auto& [parameter, state, step, run] = coordinates_[i];
    if (run) continue;
    if (const auto* time = std::get_if<PolicyParameter::Time>(&parameter->member)) {
      policy.** time = static_cast<double>(point[i]) * step;
    } else {
      const bool is_order = !parameter->is_level() && point[i] > 0;
      amounts_of(policy, *parameter)[state] = is_order ? in_packs(point[i], policy) : point[i];
    }
  }
  return policy;
}

std::optional<Scenario> PolicySpace::scenario_at(const Point& point) const {
  const Policy policy = policy_at(point);
  const Policy plain = plain_at(point);
  const bool lacks_cap = !open_.nodes.front().policy.max_order && plain.max_order.value_or(1) < 1;
  if (!std::ranges::all_of(entries_of(policy), has_ordered_levels) || !has_positive_sizes(plain) ||
      lacks_cap || std::ranges::any_of(point, [](Quantity value) {
        return std::abs(value) > limits::kQuantity;
      })) {
    return std::nullopt;
  }
  Scenario scenario = with_policies(open_, {policy});
  try {
    check_combination(scenario);
  } catch (const InputError&) {
    return std::nullopt;
  }
  return scenario;
}

}  // namespace stockproof::detail
