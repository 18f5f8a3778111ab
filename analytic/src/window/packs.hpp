#pragma once

#include <algorithm>

#include "stockproof/policy.hpp"
#include "window/window.hpp"

namespace stockproof::detail {

/// The sizes of order that `min_order` and `order_multiple` permit.
struct Packs {
  Packs() = default;
  explicit Packs(const Policy& policy)
      : multiple(policy.order_multiple.value_or(1)),
        smallest(rounded_up(std::max<Quantity>(policy.min_order.value_or(1), 1))) {}

  [[nodiscard]] bool bind() const { return smallest > 1; }
  /// The order that is placed when this much is wanted.
  [[nodiscard]] Quantity raise(Quantity wanted) const {
    return wanted <= 0 ? 0 : std::max(smallest, rounded_up(wanted));
  }
  /// The same, but no more than the whole packs within a cap.
  [[nodiscard]] Quantity placed(Quantity wanted, std::optional<Quantity> cap) const {
    return cap ? std::min(raise(wanted), *cap - *cap % multiple) : raise(wanted);
  }
  [[nodiscard]] bool permit(Quantity order) const { return raise(order) == order; }
  /// The positions that a policy keeps to if each order is placed exactly at its reorder point.
  [[nodiscard]] Window widen(Window window) const {
    return {window.low, window.low + raise(window.width())};
  }

  Quantity multiple = 1;
  Quantity smallest = 1;

 private:
  [[nodiscard]] Quantity rounded_up(Quantity units) const {
    return (units + multiple - 1) / multiple * multiple;
  }
};

}  // namespace stockproof::detail
