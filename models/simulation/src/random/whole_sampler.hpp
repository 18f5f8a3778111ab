#pragma once

#include <cstdint>
#include <memory>

#include "random/quantity_table.hpp"
#include "random/sampler.hpp"

namespace stockproof::detail {

/// Draws a distribution rounded to whole numbers: from a table where one serves, and otherwise by
/// the family's own method. It has no state, so threads share one.
class WholeSampler {
 public:
  WholeSampler(const Distribution& distribution, Rounding rounding,
               QuantityTable::Use use = QuantityTable::Use::kBlocks);

  /// The draws do not depend on how they are split into columns.
  void fill(BlockStream& stream, const Column& column) const;

  /// For Use::kSingleDraws, from 64 random bits.
  Quantity draw(std::uint64_t bits, BlockStream& stream) const {
    return table_ ? table_->draw(bits, stream.single) : draw_without_table(stream);
  }

 private:
  [[gnu::cold]] Quantity draw_without_table(BlockStream& stream) const;
  [[nodiscard]] Quantity rounded(double draw) const;

  Rounding rounding_;
  std::shared_ptr<const QuantityTable> table_;
  Sampler sampler_;  // if there is no table
};

/// A time, rounded up to whole periods. Its mean is given as 0 if the tail is too long to sum.
Input whole_periods(const Distribution& time);

}  // namespace stockproof::detail
