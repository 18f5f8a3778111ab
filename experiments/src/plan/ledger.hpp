#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "stockproof/detail/order_cover.hpp"

namespace stockproof::detail {

/// What a planner knows of an item's stock: its ages, and the orders that have not come.
struct Ledger {
  struct OpenOrder {
    Quantity units = 0;
    std::size_t placed = 0;
    std::optional<std::size_t> due;  ///< unless the lead time is random
  };

  explicit Ledger(const Node& node) : stock(node) {
    for (std::size_t i = 0; i < node.initial.pipeline.size(); ++i) {
      if (node.initial.pipeline[i] > 0) orders.push_back({node.initial.pipeline[i], 0, i + 1});
    }
  }

  [[nodiscard]] Quantity due_between(std::size_t first, std::size_t last) const {
    Quantity units = 0;
    for (const OpenOrder& order : orders)
      units += order.due >= first && order.due <= last ? order.units : 0;
    return units;
  }
  [[nodiscard]] Quantity on_order() const {
    Quantity units = 0;
    for (const OpenOrder& order : orders) units += order.units;
    return units;
  }
  [[nodiscard]] Quantity position() const { return stock.net() + on_order(); }

  /// Takes in what is due, and then as much of the rest as leaves this many units on order.
  void receive(std::size_t time, Quantity left) {
    const auto take = [&](OpenOrder& order, Quantity units) {
      stock.receive(units);
      order.units -= units;
    };
    for (OpenOrder& order : orders) {
      if (order.due && *order.due <= time) take(order, order.units);
    }
    Quantity rest = on_order() - left;
    // Orders may cross, and their sizes are all that tells them apart.
    const auto same = std::ranges::find_if(
        orders, [&](const OpenOrder& order) { return !order.due && order.units == rest; });
    for (auto order = same != orders.end() ? same : orders.begin();
         order != orders.end() && rest > 0; ++order) {
      const Quantity units = order->due ? 0 : std::min(rest, order->units);
      take(*order, units);
      rest -= units;
    }
    std::erase_if(orders, [](const OpenOrder& order) { return order.units == 0; });
  }

  AgedStock stock;
  std::vector<OpenOrder> orders;
};

}  // namespace stockproof::detail
