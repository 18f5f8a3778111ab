#include "random/tables_in_turn.hpp"

#include <algorithm>
#include <array>
#include <bit>

#include "stockproof/detail/limits.hpp"
#include "stockproof/detail/recent_answers.hpp"

namespace stockproof::detail {

Schedule<WholeSampler> single_draws(const Schedule<Distribution>& quantities) {
  Schedule<WholeSampler> samplers{{}, quantities.length};
  samplers.by_period.reserve(quantities.by_period.size());
  for (const Distribution& quantity : quantities.by_period)
    samplers.by_period.emplace_back(quantity, Rounding::kNearest, QuantityTable::Use::kSingleDraws);
  return samplers;
}

std::shared_ptr<const TablesInTurn> TablesInTurn::of(const Schedule<Distribution>& quantities) {
  thread_local RecentAnswers<std::shared_ptr<const TablesInTurn>> recent;
  return recent.find({dist::Mixture{{}, quantities.by_period}}, {quantities.length},
                     [&] { return std::make_shared<const TablesInTurn>(quantities); });
}

TablesInTurn::TablesInTurn(const Schedule<Distribution>& quantities) {
  using Use = QuantityTable::Use;
  // The direct tables are the largest, and many of them would not stay in the cache.
  constexpr std::size_t kMostDirectTables = 64;
  const bool has_tables =
      quantities.cycle() <= static_cast<double>(limits::kPeriods) &&
      ((quantities.by_period.size() <= kMostDirectTables &&
        make_tables(quantities, Use::kBlocks)) ||
       make_tables(quantities, Use::kAliases) || make_tables(quantities, Use::kSingleDraws));
  if (!has_tables) {
    samplers_ = single_draws(quantities);
    return;
  }
  cycle_ = static_cast<std::size_t>(quantities.cycle());
  if (method_ == QuantityTable::Method::k16Bits) {
    for (const auto& table : tables_.by_period)
      values_.insert(values_.end(), table->values_.begin(), table->values_.end());
  }
  for (std::size_t period = 0; period < cycle_ + kLongestColumn; ++period) {
    const auto& table = tables_.at(static_cast<double>(period));
    if (method_ == QuantityTable::Method::k16Bits) {
      first_cells_.push_back(
          static_cast<std::uint32_t>((&table - tables_.by_period.data()) * kDirectCells));
    } else {
      aliases_.push_back(table->aliases());
    }
  }
}

// Returns false unless they all come out with the same method.
bool TablesInTurn::make_tables(const Schedule<Distribution>& quantities, QuantityTable::Use use) {
  tables_ = {{}, quantities.length};
  return std::ranges::all_of(quantities.by_period, [&](const Distribution& quantity) {
    const auto table = QuantityTable::of(quantity, Rounding::kNearest, use);
    if (table && tables_.empty()) method_ = table->method_;
    tables_.by_period.push_back(table);
    return table && table->method_ == method_;
  });
}

void TablesInTurn::fill(std::size_t period, BlockStream& stream, const Column& column) const {
  if (!samplers_.empty()) {
    fill_from_bits<std::uint64_t>(stream, column, [&](std::uint64_t bits) {
      return samplers_.at(static_cast<double>(period++)).draw(bits, stream);
    });
    return;
  }
  const std::size_t first = period % cycle_;
  if (method_ == QuantityTable::Method::k16Bits) {
    fill_directly(first, stream, column);
  } else if (method_ == QuantityTable::Method::k32Bits) {
    fill_from_aliases<std::uint32_t>(first, stream, column);
  } else {
    fill_from_aliases<std::uint64_t>(first, stream, column);
  }
}

// The cells are found first, in vectors, which leaves each draw the one lookup of a single table.
void TablesInTurn::fill_directly(std::size_t first, BlockStream& stream, Column column) const {
  std::array<std::uint64_t, kLongestColumn / 4> words{};
  stream.fill_bits({words.data(), column.count / 4});
  const auto bits = std::bit_cast<std::array<std::uint16_t, kLongestColumn>>(words);
  std::array<std::uint32_t, kLongestColumn> cells;
  const std::uint32_t* first_cells = &first_cells_[first];
  for (std::size_t i = 0; i < kLongestColumn; ++i)
    cells[i] = first_cells[i] + (bits[i] & (kDirectCells - 1));
  const std::int16_t* values = values_.data();
  Quantity* to = column.first;
  for (const std::uint32_t* cell = cells.data(); cell < cells.data() + column.count; cell += 8) {
#pragma GCC unroll 8
    for (int i = 0; i < 8; ++i, to += column.stride) {
      Quantity value = values[cell[i]];
      if (value < 0) [[unlikely]] {
        value = tables_.by_period[cell[i] / kDirectCells]->draw_slowly(stream.single);
      }
      *to = value;
    }
  }
}

template <class Bits>
void TablesInTurn::fill_from_aliases(std::size_t first, BlockStream& stream, Column column) const {
  fill_from_bits<Bits>(stream, column, [this, &stream, next = &aliases_[first]](Bits bits) mutable {
    const QuantityTable::Aliases* aliases = next++;
    const Quantity value = sizeof(Bits) == 4
                               ? aliases->choose(static_cast<std::uint32_t>(bits)).first
                               : aliases->value_of(bits);
    return value >= 0 ? value : draw_slowly(aliases - aliases_.data(), stream);
  });
}

Quantity TablesInTurn::draw_slowly(std::ptrdiff_t period, BlockStream& stream) const {
  return tables_.at(static_cast<double>(period))->draw_slowly(stream.single);
}

}  // namespace stockproof::detail
