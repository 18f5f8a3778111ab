#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#include "random/whole_sampler.hpp"
#include "stockproof/schedule.hpp"

namespace stockproof::detail {

/// For draws that are made one at a time.
Schedule<WholeSampler> single_draws(const Schedule<Distribution>& quantities);

/// Draws each period's quantity from its own table. All the tables use one method, so that a block
/// of periods takes one loop with no branch. Threads share it.
class TablesInTurn {
 public:
  static std::shared_ptr<const TablesInTurn> of(const Schedule<Distribution>& quantities);
  explicit TablesInTurn(const Schedule<Distribution>& quantities);

  /// The column starts at this period.
  void fill(std::size_t period, BlockStream& stream, const Column& column) const;

 private:
  bool make_tables(const Schedule<Distribution>& quantities, QuantityTable::Use use);
  void fill_directly(std::size_t first, BlockStream& stream, Column column) const;
  template <class Bits>
  void fill_from_aliases(std::size_t first, BlockStream& stream, Column column) const;
  [[gnu::noinline, gnu::cold]] Quantity draw_slowly(std::ptrdiff_t period,
                                                    BlockStream& stream) const;

  QuantityTable::Method method_ = QuantityTable::Method::k16Bits;
  Schedule<std::shared_ptr<const QuantityTable>> tables_;
  std::vector<std::int16_t> values_;  // of all the direct tables, end to end
  // By period, through a cycle and then on for the longest column. One of them is in use.
  std::vector<std::uint32_t> first_cells_;
  std::vector<QuantityTable::Aliases> aliases_;
  std::size_t cycle_ = 0;
  /// In place of all those, if some entry has no table or the cycle is very long.
  Schedule<WholeSampler> samplers_;
};

}  // namespace stockproof::detail
