#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <vector>

#include "stockproof/engine/detail/event_key.hpp"

namespace stockproof::engine::detail {

/// The earliest of a fixed number of entrants' keys. A change costs log2(n) comparisons, with no
/// branch to mispredict and every address known in advance.
class Tournament {
 public:
  explicit Tournament(std::size_t entrants)
      : entrants_(std::bit_ceil(entrants)),
        keys_(2 * entrants_, {std::numeric_limits<double>::infinity(), 255, 0}) {}

  [[nodiscard]] const EventKey& first() const { return keys_[1]; }

  /// The key's number, modulo the power of two that holds the entrants, is the entrant's.
  void enter(EventKey key) {
    // Places are counted in bytes, which spares the loop two shifts.
    constexpr std::size_t kSize = sizeof(EventKey);
    const auto at = [keys = reinterpret_cast<char*>(keys_.data())](std::size_t place) -> EventKey& {
      return *reinterpret_cast<EventKey*>(keys + place);
    };
    std::size_t place = kSize * (entrants_ + (key.rank & (entrants_ - 1)));
    for (; place > kSize; place = place / 2 & ~(kSize - 1)) {
      at(place) = key;
      const EventKey rival = at(place ^ kSize);
      const bool beaten = rival < key;
      key.time_bits = std::min(key.time_bits, rival.time_bits);
      key.rank ^= (key.rank ^ rival.rank) & (beaten ? ~std::uint64_t{0} : 0);
    }
    at(kSize) = key;
  }

 private:
  std::size_t entrants_;
  std::vector<EventKey> keys_;
};

}  // namespace stockproof::engine::detail
