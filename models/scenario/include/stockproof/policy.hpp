#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "stockproof/distribution.hpp"
#include "stockproof/schedule.hpp"

namespace stockproof {

namespace detail {
class OrderTable;
}

/// The kinds of policy. docs/reference/scenario.md gives the rule of each.
enum class PolicyType {
  kBaseStock,
  kSS,
  kRQ,
  kDynamicSS,
  kQRT,
  kConstant,
  kMyopic,
  kOptimal,
  kCustom,
  kProjected
};

/// What a user's own policy sees of its node.
struct StockState {
  double time = 0;
  Quantity position = 0;  ///< on hand + on order - backorders
  Quantity on_hand = 0;
  Quantity backorders = 0;
  Quantity on_order = 0;
  std::size_t demand_state = 0;  ///< of mmpp or map demand
  double resolution = 1;         ///< the amounts above, and the order, count steps of this size
};

/// Returns the quantity to order, or 0. Each path of each node calls a copy of its own, which may
/// therefore remember what it has seen.
using OrderFunction = std::function<Quantity(const StockState&)>;

/// A type and its parameters. Those it does not use, or that are left to `optimize`, are empty.
struct Policy {
  PolicyType type = PolicyType::kBaseStock;
  std::optional<Quantity> reorder_point;
  std::optional<Quantity> order_up_to;
  std::optional<Quantity> order_quantity;
  std::optional<double> delay;
  std::optional<std::vector<Quantity>> reorder_point_by_state;
  std::optional<std::vector<Quantity>> order_up_to_by_state;
  std::shared_ptr<const detail::OrderTable> table;  ///< of an `optimal` policy
  std::optional<double> review_period;  ///< any type may have these two, and `optimize` keeps them
  std::optional<Quantity> max_order;
  OrderFunction function;  ///< of a `custom` policy
  /// An order is raised to `min_order`, and then rounded up to a multiple of `order_multiple`. Any
  /// type may have these two, and `optimize` keeps them.
  std::optional<Quantity> min_order;
  std::optional<Quantity> order_multiple;
  std::optional<double> target;  ///< of a `projected` policy, in steps, and not always whole
  /// If any parameter varies, the whole policy of each period. The members above are then those of
  /// the first.
  Schedule<Policy> schedule;
  std::vector<std::string> scheduled_keys;  ///< the parameters that vary, such as "order_up_to"
};

/// As in a scenario: "base_stock", "sS", "rQ".
std::string_view name(PolicyType type);

}  // namespace stockproof
