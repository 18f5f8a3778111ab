#include "stockproof/detail/order_table.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

namespace stockproof::detail {
namespace {

// The row that starts at or before the state and differs from it only in the last entry, if any.
template <class Rows>
auto row_before(Rows& rows, const std::vector<Quantity>& state) {
  const auto after = rows.upper_bound(state);
  if (after == rows.begin()) return rows.end();
  const auto row = std::prev(after);
  return std::equal(state.begin(), state.end() - 1, row->first.begin()) ? row : rows.end();
}

}  // namespace

std::size_t OrderTable::state_size() const {
  if (by_position_) return 1;
  return std::max<Quantity>(shelf_life_, 1) + std::max<Quantity>(lead_time_ - 1, 0);
}

bool OrderTable::add(std::vector<Quantity> state, Quantity order) {
  if (const auto row = row_before(rows_, state); row != rows_.end()) {
    const Quantity offset = state.back() - row->first.back();
    if (offset < std::ssize(row->second)) return false;
    if (offset == std::ssize(row->second)) {
      row->second.push_back(order);
      return true;
    }
  }
  rows_[std::move(state)] = {order};
  return true;
}

Quantity OrderTable::order_in(std::span<const Quantity> state) const {
  if (rows_.empty()) return 0;
  std::vector<Quantity> key(state.begin(), state.end());
  key[0] = std::max(key[0], std::min<Quantity>(rows_.begin()->first[0], 0));
  const auto row = row_before(rows_, key);
  if (row == rows_.end()) return 0;
  const Quantity offset = key.back() - row->first.back();
  if (by_position_ && key[0] > state[0] && row->second.front() > 0)
    return row->second.front() + key[0] - state[0];
  return offset < std::ssize(row->second) ? row->second[offset] : 0;
}

}  // namespace stockproof::detail
