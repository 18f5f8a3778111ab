#pragma once

#include <cstddef>
#include <vector>

namespace stockproof {

/// Values that take turns. Entry k holds from time k `length` to (k + 1) `length`, and the list
/// repeats. An empty schedule stands for a value that does not vary.
template <class Value>
struct Schedule {
  std::vector<Value> by_period;
  double length = 1;

  [[nodiscard]] bool empty() const { return by_period.empty(); }
  /// The time after which the list repeats.
  [[nodiscard]] double cycle() const { return length * static_cast<double>(by_period.size()); }
  /// A time that rounding has left just before the start of an entry belongs to that entry.
  [[nodiscard]] std::size_t index_at(double time) const {
    return static_cast<std::size_t>(time / length * (1 + 1e-14) + 1e-9) % by_period.size();
  }
  [[nodiscard]] const Value& at(double time) const { return by_period[index_at(time)]; }
};

}  // namespace stockproof
