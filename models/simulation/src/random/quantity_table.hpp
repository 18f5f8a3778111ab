#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <memory>
#include <vector>

#include "random/bands.hpp"
#include "random/sampler.hpp"

namespace stockproof::detail {

/// Where a block of whole numbers goes: to every `stride`-th entry from `first`.
struct Column {
  Quantity* first;
  std::size_t count;  ///< a multiple of kBlock, and at most kLongestColumn
  std::size_t stride = 1;

  Quantity& operator[](std::size_t i) const { return first[i * stride]; }
};

constexpr std::size_t kLongestColumn = 2 * kBlock;

constexpr std::size_t kDirectCells = 4096;

/// Gives `draw` the random bits for each entry of the column in turn.
template <class Bits, class Draw>
void fill_from_bits(BlockStream& stream, Column column, Draw draw) {
  std::array<std::uint64_t, kLongestColumn * sizeof(Bits) / 8> words;
  stream.fill_bits({words.data(), column.count * sizeof(Bits) / 8});
  if constexpr (sizeof(Bits) == 2) {  // cheaper here than for each draw
    for (std::size_t i = 0; i < column.count / 4; ++i)
      words[i] &= (kDirectCells - 1) * 0x0001'0001'0001'0001;
  }
  const auto* bytes = reinterpret_cast<const char*>(words.data());
  Quantity* to = column.first;
  for (std::size_t done = 0; done < column.count; done += 8) {
#pragma GCC unroll 8
    for (int i = 0; i < 8; ++i, bytes += sizeof(Bits), to += column.stride) {
      Bits bits = 0;
      std::memcpy(&bits, bytes, sizeof bits);
      *to = draw(bits);
    }
  }
}

/// Draws a rounded distribution by looking random bits up. The table holds each band's floor, to a
/// whole number of cells. The few cells that are left lead to a slow draw from all the rest of the
/// chance, so nothing is truncated or approximated.
class QuantityTable {
 public:
  enum class Use { kBlocks, kSingleDraws, kAliases };

  /// Null where too many draws would be slow ones. Threads may share the table.
  static std::shared_ptr<const QuantityTable> of(const Distribution& distribution,
                                                 Rounding rounding, Use use = Use::kBlocks);

  QuantityTable(const Distribution& distribution, Rounding rounding, Use use);

  /// The draws do not depend on how they are split into blocks.
  void fill(BlockStream& stream, const Column& column) const;

  /// For Use::kSingleDraws. `stream` serves the slow draws.
  Quantity draw(std::uint64_t bits, engine::RandomStream& stream) const {
    const Quantity value = aliases().value_of(bits);
    return value >= 0 ? value : draw_slowly(stream);
  }

  [[nodiscard]] double slow_share() const { return slow_bounds_.back(); }

 private:
  friend class TablesInTurn;

  /// Each is named by what a draw takes: few values need one lookup, more need Walker's aliases,
  /// and wide bands need a place within the band as well.
  enum class Method { k16Bits, k32Bits, k64Bits };

  /// A column of the alias table is two of these in one cache line: its alias, and its own band.
  struct Choice {
    Quantity first = -1;  // which stands for a slow draw
    std::uint32_t mask = 0;
    std::uint32_t threshold = 0;  // bits below this pass over the alias
  };
  struct alignas(32) AliasColumn : std::array<Choice, 2> {};

  struct Aliases {
    unsigned shift;
    const AliasColumn* columns;

    [[nodiscard]] const Choice& choose(std::uint32_t bits) const {
      const AliasColumn& column = columns[bits >> shift];
      return column[bits < column.front().threshold ? 1 : 0];
    }
    [[nodiscard]] Quantity value_of(std::uint64_t bits) const {
      const Choice& choice = choose(static_cast<std::uint32_t>(bits));
      return choice.first + static_cast<Quantity>(bits >> 32U & choice.mask);
    }
  };

  [[nodiscard]] Aliases aliases() const { return {column_shift_, columns_.data()}; }
  static double cells_in(Method method);
  [[nodiscard]] std::vector<std::uint64_t> cells_of_bands(Method method) const;
  void make_aliases(std::vector<std::uint64_t> cells);
  [[gnu::noinline, gnu::cold]] Quantity draw_slowly(engine::RandomStream& stream) const;

  Bands bands_;
  double total_ = 0;  // of the bands' chances, which is 1 but for rounding
  Method method_ = Method::k64Bits;

  std::vector<std::int16_t> values_;  // by cell, for 16 bits; -1 stands for a slow draw

  unsigned column_shift_ = 0;
  std::vector<AliasColumn> columns_;

  std::vector<Band> slow_bands_;     // with their floors as the cells hold them
  std::vector<double> slow_bounds_;  // the running sum of their chances above those floors
};

}  // namespace stockproof::detail
