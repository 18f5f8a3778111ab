#pragma once

#include <cstddef>
#include <limits>
#include <memory>
#include <optional>
#include <span>

#include "stockproof/detail/policy_table.hpp"

namespace stockproof::detail {

constexpr Quantity kAnyPosition = std::numeric_limits<Quantity>::max();

/// Units that arrive together, or that expire together, after a wait.
struct Lot {
  double wait;
  Quantity units;
};

/// What a policy sees at a review.
struct Observation {
  Quantity position = 0;
  std::size_t state = 0;  ///< of the demand process
  bool delayed = false;   ///< the delay that the rule asked for has just ended
  /// With Feature::kPolicyOfAges: the stock by remaining periods of life, with a backlog as a
  /// negative first entry, and then what is due in 1, 2, ... periods, up to the lead time at least.
  std::span<const Quantity> profile;
  Quantity net = 0;  ///< on hand less backorders
  double time = 0;
  /// With Feature::kProjection: the units on order, and those on hand that can expire. The soonest
  /// come first.
  std::span<const Lot> due;
  std::span<const Lot> on_shelf;
};

struct Decision {
  Quantity quantity = 0;
  /// With Feature::kOrderDelay: review again after this long, or at the next demand if that is
  /// sooner.
  std::optional<double> delay;
};

/// A policy's decisions. Threads share one rule.
class OrderRule {
 public:
  virtual ~OrderRule() = default;

  /// Null unless the rule may remember things, and so cannot be shared.
  [[nodiscard]] virtual std::unique_ptr<const OrderRule> copy_for_path() const { return nullptr; }

  /// Whether it looks up its own parameters for the time that it sees. Otherwise a policy that
  /// varies by period has one rule for each period.
  [[nodiscard]] virtual bool follows_schedule() const { return false; }

  /// The highest position at which the rule acts. A rule that has one must decide from the
  /// position, the state and `delayed` alone, because kernels tabulate its decisions.
  [[nodiscard]] virtual Quantity reorder_point(std::size_t /*state*/) const { return kAnyPosition; }

  /// The position is at or below the reorder point.
  [[nodiscard]] virtual Decision decide(const Observation& seen) const = 0;

  /// The stock to start with, for a rule whose parameters include no level of the position.
  [[nodiscard]] virtual std::optional<Quantity> usual_position() const { return std::nullopt; }

  /// The position at which a machine stops. Without one it makes just the quantities ordered.
  [[nodiscard]] virtual std::optional<Quantity> produce_up_to(std::size_t /*state*/) const {
    return std::nullopt;
  }
};

/// For `PolicyForm::make_rule`.
template <class Rule>
std::unique_ptr<const OrderRule> rule_of(const Node& node) {
  return std::make_unique<Rule>(node);
}

}  // namespace stockproof::detail
