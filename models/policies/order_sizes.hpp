#pragma once

#include <algorithm>
#include <limits>

#include "stockproof/policy.hpp"

namespace stockproof::detail {

/// The orders that `min_order`, `order_multiple` and `max_order` permit: the multiples from
/// `smallest` to `largest`.
struct OrderSizes {
  explicit OrderSizes(const Policy& policy)
      : multiple(policy.order_multiple.value_or(1)),
        smallest(rounded_up(std::max<Quantity>(policy.min_order.value_or(1), 1))),
        largest(policy.max_order ? *policy.max_order / multiple * multiple
                                 : std::numeric_limits<Quantity>::max()) {}

  /// The order before its cap. One of no units stays so.
  [[nodiscard]] Quantity raised(Quantity wanted) const {
    return wanted <= 0 ? wanted : wanted <= smallest ? smallest : rounded_up(wanted);
  }
  [[nodiscard]] Quantity placed(Quantity wanted) const { return std::min(raised(wanted), largest); }

  Quantity multiple;
  Quantity smallest;
  Quantity largest;

 private:
  [[nodiscard]] Quantity rounded_up(Quantity units) const {
    return multiple == 1 ? units : (units + multiple - 1) / multiple * multiple;
  }
};

}  // namespace stockproof::detail
