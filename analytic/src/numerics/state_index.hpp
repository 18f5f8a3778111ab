#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "stockproof/distribution.hpp"

namespace stockproof::detail {

/// Numbers the distinct states of a chain, each a list of whole numbers, in the order first seen.
/// They lie in one flat array: a general hash map would take several times the memory.
class StateIndex {
 public:
  explicit StateIndex(std::size_t width) : width_(width), slots_(64, kEmpty) {}

  [[nodiscard]] std::size_t size() const { return entries_.size() / width_; }

  /// Adds the state if it is new.
  std::uint32_t number_of(std::span<const Quantity> state);

  /// Valid until the next state is added.
  [[nodiscard]] std::span<const Quantity> operator[](std::size_t number) const {
    return {entries_.data() + number * width_, width_};
  }

 private:
  static constexpr std::uint32_t kEmpty = UINT32_MAX;

  std::uint32_t& slot_of(std::span<const Quantity> state);

  std::size_t width_;
  std::vector<Quantity> entries_;
  std::vector<std::uint32_t> slots_;
};

}  // namespace stockproof::detail
