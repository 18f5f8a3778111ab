#pragma once

#include <memory>
#include <optional>

#include "stockproof/policy.hpp"

namespace stockproof::detail {

/// A policy's decisions. A node compares its position with `trigger` and asks no more until it gets
/// there, so most events pay for no call. Rules have no state, and are shared.
class OrderRule {
 public:
  virtual ~OrderRule() = default;

  /// The highest position at which the rule acts.
  [[nodiscard]] virtual Quantity trigger() const = 0;

  /// The order to place at a position at or below the trigger.
  [[nodiscard]] virtual Quantity quantity(Quantity position) const = 0;

  /// The stock at which a machine stops. Without one it makes just the quantities ordered.
  [[nodiscard]] virtual std::optional<Quantity> stop_level() const { return std::nullopt; }
};

std::unique_ptr<const OrderRule> make_rule(const Policy& policy);

std::unique_ptr<const OrderRule> up_to_rule(const Policy& policy);
std::unique_ptr<const OrderRule> batch_rule(const Policy& policy);

}  // namespace stockproof::detail
