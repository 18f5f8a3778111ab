#pragma once

#include <compare>
#include <cstddef>
#include <cstdint>
#include <memory_resource>
#include <span>
#include <vector>

#include "stockproof/distribution.hpp"

namespace stockproof::detail {

/// Numbers the distinct sets of orders outstanding, so that a state holds one as a single number.
class Pipelines {
 public:
  /// The phase of an order that an outage holds back.
  static constexpr Quantity kHeld = -1;
  static constexpr Quantity kEmpty = 0;

  struct Group {
    Quantity phase = 0;
    Quantity size = 0;
    Quantity count = 0;

    // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy 14 misreads the generated comparison
    auto operator<=>(const Group&) const = default;
  };
  /// In order, so held ones come first. Valid while more sets are numbered.
  using Groups = std::span<const Group>;

  Pipelines() { number_draft(); }

  [[nodiscard]] Groups operator[](Quantity number) const { return groups_[number]; }
  [[nodiscard]] Quantity units(Quantity number) const { return units_[number]; }
  [[nodiscard]] double bytes() const { return bytes_; }

  /// The set with `change.count` more orders of that phase and size, which may be negative.
  Quantity with(Quantity number, Group change);
  /// The set with one order moved on to another phase.
  Quantity with_moved(Quantity number, const Group& from, Quantity phase);

 private:
  struct Slot {
    std::uint32_t hash = 0;  // never 0 when in use; it spares most comparisons their cache misses
    std::uint32_t number = 0;
  };

  Quantity number_draft();
  void double_slots();

  std::vector<Group> draft_;
  std::vector<Slot> slots_ = std::vector<Slot>(64);
  std::pmr::monotonic_buffer_resource store_;
  std::vector<Groups> groups_;
  std::vector<Quantity> units_;
  double bytes_ = 0;
};

}  // namespace stockproof::detail
