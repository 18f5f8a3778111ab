#pragma once

#include <optional>

#include "stockproof/policy.hpp"

namespace stockproof::detail {

/// The positions low + 1 to high that a policy keeps to: (s,S), (r, r + Q) or (S - 1, S).
struct Window {
  Quantity low = 0;
  Quantity high = 1;

  [[nodiscard]] Quantity width() const { return high - low; }
};

/// What a policy's type and held parameters leave no choice in.
struct WindowLimits {
  std::optional<Quantity> low;
  std::optional<Quantity> high;
  std::optional<Quantity> width;

  [[nodiscard]] bool allow(Window window) const {
    return window.width() >= 1 && window.low == low.value_or(window.low) &&
           window.high == high.value_or(window.high) &&
           window.width() == width.value_or(window.width());
  }
};

/// Two limits fix the third, which is then filled in.
WindowLimits limits_of(const Policy& policy);
/// The policy must be complete.
Window window_of(const Policy& policy);
/// Before packs and any cap.
Quantity wanted_order(const Policy& policy, Quantity position);
Policy policy_from(PolicyType type, Window window);

}  // namespace stockproof::detail
