#include "search/policy_shape.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "stockproof/detail/policy_schedule.hpp"

namespace stockproof::detail {
namespace {

double first_value(const Policy& policy, const PolicyParameter& parameter) {
  const auto* real = std::get_if<PolicyParameter::Time>(&parameter.member);
  return real != nullptr ? (policy.**real).value()
                         : static_cast<double>(amounts_of(policy, parameter).front());
}

}  // namespace

PolicyShape::PolicyShape(const Policy& open, PeriodGuesses guesses, double step)
    : open_(open), guesses_(std::move(guesses)), step_(step) {
  for (const PolicyParameter& parameter : form_of(open.type).parameters) {
    if (!is_set(open, parameter)) free_.push_back(&parameter);
  }
}

std::vector<PolicyShape> PolicyShape::of(const Scenario& open, bool by_period) {
  std::vector<PeriodGuesses> guesses;
  const Timetable timetable = timetable_of(open.nodes).value_or(Timetable());
  if (by_period) {
    guesses = period_guesses(open, timetable);
  } else {
    Scenario plain = open;
    for (Node& node : plain.nodes) node.policy = Policy(policy_at(node.policy, 0));
    for (FirstGuess& guess : first_guesses(plain)) guesses.push_back({std::move(guess)});
  }
  std::vector<PolicyShape> shapes;
  shapes.reserve(guesses.size());
  for (PeriodGuesses& one : guesses)
    shapes.push_back({open.nodes[shapes.size()].policy, std::move(one), timetable.step});
  return shapes;
}

void PolicyShape::move_entry(const Policy& plain, const Offset& offset, std::size_t period,
                             Policy& entry) const {
  const Policy& usual = guesses_.usual.policy;
  for (const PolicyParameter* parameter : free_) {
    const double more = offset ? offset(*parameter, period) : 0;
    if (const auto* real = std::get_if<PolicyParameter::Time>(&parameter->member))
      entry.** real = std::max(
          0.0, (entry.**real).value() + (plain.**real).value() - (usual.**real).value() + more);
    const std::span<Quantity> amounts = amounts_of(entry, *parameter);
    for (std::size_t state = 0; state < amounts.size(); ++state) {
      amounts[state] += amounts_of(plain, *parameter)[state] -
                        amounts_of(usual, *parameter)[state] + std::llround(more);
      if (!parameter->is_level())
        amounts[state] =
            std::max<Quantity>(amounts[state], entry.type == PolicyType::kConstant ? 0 : 1);
    }
  }
  // A quiet period has less room between its two levels than the mean one.
  const PolicyParameter* low = form_of(entry.type).find(ParameterRole::kReorderPoint);
  const std::span<const Quantity> highs = amounts_of(entry, ParameterRole::kOrderUpTo);
  if (low == nullptr || is_set(open_, *low)) return;
  for (std::size_t state = 0; state < highs.size(); ++state)
    amounts_of(entry, *low)[state] = std::min(amounts_of(entry, *low)[state], highs[state] - 1);
}

Policy PolicyShape::applied_to(const Policy& plain, const Offset& offset) const {
  if (periods() == 0 && open_.schedule.empty()) return plain;
  if (periods() == 0 || free_.empty()) {
    Policy policy = open_;
    for (const PolicyParameter* parameter : free_) copy_parameter(*parameter, plain, policy);
    if (!open_.max_order)
      change_entries(policy, [&](Policy& entry) { entry.max_order = plain.max_order; });
    return policy;
  }
  Schedule<Policy> entries{guesses_.entries, step_};
  for (std::size_t period = 0; period < periods(); ++period) {
    Policy& entry = entries.by_period[period];
    if (!open_.max_order) entry.max_order = plain.max_order;
    if (!guesses_.is_idle[period]) move_entry(plain, offset, period, entry);
  }
  std::vector<std::string> keys = open_.scheduled_keys;
  for (const PolicyParameter* parameter : free_) keys.emplace_back(parameter->name);
  return scheduled_policy(std::move(entries), std::move(keys));
}

double PolicyShape::offset_of(const Policy& policy, const PolicyParameter& parameter,
                              std::size_t period) const {
  if (guesses_.is_idle[period]) return 0;
  return first_value(policy_at(policy, step_ * static_cast<double>(period)), parameter) -
         first_value(guesses_.entries[period], parameter);
}

}  // namespace stockproof::detail
