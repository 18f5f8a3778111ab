#include "numerics/state_index.hpp"

#include <algorithm>

namespace stockproof::detail {

std::uint32_t& StateIndex::slot_of(std::span<const Quantity> state) {
  std::uint64_t hash = 0;
  for (const Quantity entry : state) {
    hash = (hash + static_cast<std::uint64_t>(entry)) * 0x9e3779b97f4a7c15;
    hash ^= hash >> 29U;
  }
  for (;; ++hash) {
    std::uint32_t& slot = slots_[hash & (slots_.size() - 1)];
    if (slot == kEmpty || std::ranges::equal((*this)[slot], state)) return slot;
  }
}

std::uint32_t StateIndex::number_of(std::span<const Quantity> state) {
  std::uint32_t& slot = slot_of(state);
  if (slot != kEmpty) return slot;
  const auto added = slot = static_cast<std::uint32_t>(size());
  entries_.insert(entries_.end(), state.begin(), state.end());
  if (2 * size() > slots_.size()) {
    slots_.assign(2 * slots_.size(), kEmpty);
    for (std::uint32_t number = 0; number <= added; ++number) slot_of((*this)[number]) = number;
  }
  return added;
}

}  // namespace stockproof::detail
