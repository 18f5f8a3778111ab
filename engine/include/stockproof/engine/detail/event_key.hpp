#pragma once

#include <bit>
#include <cstdint>

namespace stockproof::engine::detail {

/// Orders events by time, then priority, then number.
struct EventKey {
  static constexpr int kNumberBits = 56;

  // Doubles from +0 upwards order as their bit patterns do; adding 0 turns -0 into +0.
  EventKey(double time, std::uint8_t priority, std::uint64_t number)
      : time_bits(std::bit_cast<std::uint64_t>(time + 0.0)),
        rank(std::uint64_t{priority} << kNumberBits | number) {}

  [[nodiscard]] double time() const { return std::bit_cast<double>(time_bits); }
  [[nodiscard]] std::uint64_t number() const {
    return rank & ((std::uint64_t{1} << kNumberBits) - 1);
  }

  friend bool operator<(const EventKey& a, const EventKey& b) {
    return a.time_bits < b.time_bits + (a.rank < b.rank ? 1 : 0);
  }
  friend bool operator==(const EventKey& a, const EventKey& b) = default;

  std::uint64_t time_bits;
  std::uint64_t rank;
};

}  // namespace stockproof::engine::detail
