#pragma once

#include <memory>
#include <optional>
#include <string_view>
#include <vector>

#include "stockproof/distribution.hpp"

namespace stockproof {

namespace detail {
class OrderTable;
}

enum class PolicyType { kBaseStock, kSS, kRQ, kDynamicSS, kQRT, kConstant, kMyopic, kOptimal };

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
};

/// As in a scenario: "base_stock", "sS", "rQ".
std::string_view name(PolicyType type);

}  // namespace stockproof
