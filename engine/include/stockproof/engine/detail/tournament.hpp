#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <vector>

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

/// The earliest of a fixed number of entrants' keys. A change costs log2(n) comparisons, with no
/// branch to mispredict and every address known in advance.
class Tournament {
 public:
  explicit Tournament(std::size_t entrants)
      : entrants_(std::bit_ceil(entrants)),
        keys_(2 * entrants_, {std::numeric_limits<double>::infinity(), 0, 0}) {}

  [[nodiscard]] const EventKey& first() const { return keys_[1]; }

  /// The key's number is the entrant's.
  void enter(EventKey key) {
    std::size_t place = entrants_ + key.number();
    if (keys_[place] == key) return;
    EventKey* const keys = keys_.data();
    for (; place > 1; place /= 2) {
      keys[place] = key;
      const EventKey rival = keys[place ^ 1U];
      const std::uint64_t beaten = rival < key ? ~std::uint64_t{0} : 0;
      key.time_bits ^= (key.time_bits ^ rival.time_bits) & beaten;
      key.rank ^= (key.rank ^ rival.rank) & beaten;
    }
    keys[1] = key;
  }

 private:
  std::size_t entrants_;
  std::vector<EventKey> keys_;
};

}  // namespace stockproof::engine::detail
