#pragma once

#include <vector>

#include "stepped/steps.hpp"
#include "window/packs.hpp"

namespace stockproof::detail {

/// What a policy orders, with positions given as heights above its reorder point.
struct OrderingRule {
  Quantity width = 1;  ///< S - s, or Q
  bool batches = false;
  Packs packs;

  /// The height after the order, if any, that this height sets off.
  [[nodiscard]] Quantity lift(Quantity height) const;
  /// The greatest that `lift` can give.
  [[nodiscard]] Quantity highest() const;
  /// Whether packs never change an order.
  [[nodiscard]] bool is_plain() const;
  /// The position never leaves its class of multiples of this.
  [[nodiscard]] Quantity stride(const Steps& steps) const;
};

/// The long-run position just after a look, by its depth below the highest.
struct PositionLaw {
  std::vector<double> chances;
  std::vector<double> after_orders;  ///< the part of each chance in which an order was just placed
  double order_chance = 0;
};

/// `start` is the first height, which matters only if the stride is above 1.
PositionLaw position_law(Steps& steps, const OrderingRule& rule, Quantity start);

}  // namespace stockproof::detail
