#include "random/tables_in_turn.hpp"

#include <algorithm>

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
  for (std::size_t period = 0; period < cycle_ + kLongestColumn; ++period) {
    const QuantityTable& table = *tables_.at(static_cast<double>(period));
    if (method_ == QuantityTable::Method::k16Bits) {
      values_.push_back(table.values_.data());
    } else {
      aliases_.push_back(table.aliases());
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
  const auto or_slowly = [this, &stream](Quantity value, std::ptrdiff_t place) {
    if (value < 0) [[unlikely]] {
      return tables_.at(static_cast<double>(place))->draw_slowly(stream.single);
    }
    return value;
  };
  const std::size_t first = period % cycle_;
  if (method_ == QuantityTable::Method::k16Bits) {
    fill_from_bits<std::uint16_t>(stream, column,
                                  [=, this, next = &values_[first]](std::size_t bits) mutable {
                                    const auto* const values = next++;
                                    return or_slowly((*values)[bits], values - values_.data());
                                  });
  } else if (method_ == QuantityTable::Method::k32Bits) {
    fill_from_bits<std::uint32_t>(
        stream, column, [=, this, next = &aliases_[first]](std::uint32_t bits) mutable {
          const auto* const aliases = next++;
          return or_slowly(aliases->choose(bits).first, aliases - aliases_.data());
        });
  } else {
    fill_from_bits<std::uint64_t>(
        stream, column, [=, this, next = &aliases_[first]](std::uint64_t bits) mutable {
          const auto* const aliases = next++;
          return or_slowly(aliases->value_of(bits), aliases - aliases_.data());
        });
  }
}

}  // namespace stockproof::detail
