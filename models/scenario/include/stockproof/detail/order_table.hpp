#pragma once

#include <map>
#include <span>
#include <vector>

#include "stockproof/distribution.hpp"

namespace stockproof::detail {

/// The orders of an `optimal` policy. A state is the stock by remaining periods of life, oldest
/// first, and then what is due in 1 to `lead_time - 1` periods. Stock that keeps has one entry, and
/// a backlog is a negative first entry. In a table by position, a state is that one number.
class OrderTable {
 public:
  static constexpr int kFormat = 1;
  static constexpr int kFormatByPosition = 2;

  /// Each row holds the orders in a state, and in those whose last entry is higher by 1, 2, ...
  using Rows = std::map<std::vector<Quantity>, std::vector<Quantity>>;

  /// A `shelf_life` of 0 is stock that keeps.
  OrderTable(Quantity shelf_life, Quantity lead_time, bool by_position = false)
      : shelf_life_(shelf_life), lead_time_(lead_time), by_position_(by_position) {}

  [[nodiscard]] Quantity shelf_life() const { return shelf_life_; }
  [[nodiscard]] Quantity lead_time() const { return lead_time_; }
  [[nodiscard]] bool is_by_position() const { return by_position_; }
  [[nodiscard]] std::size_t state_size() const;
  [[nodiscard]] const Rows& rows() const { return rows_; }

  /// Returns false, and adds nothing, if the state has an order already.
  bool add(std::vector<Quantity> state, Quantity order);

  /// 0 in a state that is not listed. A backlog deeper than any listed counts as the deepest. A
  /// table by position that orders there also orders the rest of that backlog.
  [[nodiscard]] Quantity order_in(std::span<const Quantity> state) const;

 private:
  Quantity shelf_life_;
  Quantity lead_time_;
  bool by_position_;
  Rows rows_;
};

}  // namespace stockproof::detail
