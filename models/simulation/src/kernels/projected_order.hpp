#pragma once

#include <algorithm>

#include "kernels/lazy_shelf.hpp"
#include "policies/outlook.hpp"

namespace stockproof::detail {

/// The order of a rule that has Feature::kProjection, which no table can hold.
[[gnu::noinline]] inline Quantity projected_order(const OrderRule& rule, const OrderSizes& sizes,
                                                  Outlook& outlook, LazyShelf& shelf,
                                                  Quantity position, Quantity net, double now) {
  const Shelf* sold_from = shelf.get() != nullptr ? &shelf.after_sales(net) : nullptr;
  const Quantity units =
      sizes.placed(rule.decide(outlook.observe(position, net, sold_from, now)).quantity);
  outlook.add_order(units, now);
  return units;
}

}  // namespace stockproof::detail
