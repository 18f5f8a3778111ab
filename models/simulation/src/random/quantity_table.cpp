#include "random/quantity_table.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <boost/random/uniform_01.hpp>
#include <limits>
#include <numeric>

#include "stockproof/detail/recent_answers.hpp"

namespace stockproof::detail {
namespace {

constexpr std::uint64_t kAliasCells = std::uint64_t{1} << 32U;

}  // namespace

std::shared_ptr<const QuantityTable> QuantityTable::of(const Distribution& distribution,
                                                       Rounding rounding, Use use) {
  constexpr double kMostSlowShare = 0.02;
  thread_local RecentAnswers<std::shared_ptr<const QuantityTable>> recent;
  return recent.find(distribution, {static_cast<double>(rounding), static_cast<double>(use)}, [&] {
    auto table = std::make_shared<const QuantityTable>(distribution, rounding, use);
    return table->slow_share() > kMostSlowShare ? nullptr : table;
  });
}

QuantityTable::QuantityTable(const Distribution& distribution, Rounding rounding, Use use)
    : bands_(distribution, rounding) {
  const std::vector<Band>& bands = bands_.all();
  for (const Band& band : bands) total_ += band.chance;
  // Each method is the quickest while its slow draws are rarer than this.
  for (const auto& [method, slow] : {std::pair(Method::k32Bits, 1e-4), {Method::k16Bits, 0.008}}) {
    const std::vector<std::uint64_t> cells = cells_of_bands(method);
    const auto held = static_cast<double>(std::reduce(cells.begin(), cells.end()));
    const bool is_allowed =
        use == Use::kBlocks || (use == Use::kAliases && method == Method::k32Bits);
    if (is_allowed && held >= (1 - slow) * cells_in(method)) method_ = method;
  }
  const std::vector<std::uint64_t> cells = cells_of_bands(method_);
  double slow = 0;
  for (std::size_t i = 0; i < bands.size(); ++i) {
    Band& band = slow_bands_.emplace_back(bands[i]);
    band.floor = static_cast<double>(cells[i]) / cells_in(method_) * total_ /
                 static_cast<double>(band.width);
    slow_bounds_.push_back(slow += std::max(0.0, band.above_floor()));
    if (method_ == Method::k16Bits)
      values_.insert(values_.end(), cells[i], static_cast<std::int16_t>(band.first));
  }
  method_ == Method::k16Bits ? values_.resize(kDirectCells, -1) : make_aliases(cells);
}

double QuantityTable::cells_in(Method method) {
  return static_cast<double>(method == Method::k16Bits ? kDirectCells : kAliasCells);
}

std::vector<std::uint64_t> QuantityTable::cells_of_bands(Method method) const {
  const bool is_direct = method == Method::k16Bits;
  std::vector<std::uint64_t> cells;
  for (const Band& band : bands_.all()) {
    const bool fits =
        method == Method::k64Bits ||
        (band.width == 1 && (!is_direct || band.first <= std::numeric_limits<std::int16_t>::max()));
    const double share = band.floor * static_cast<double>(band.width) / total_;
    cells.push_back(fits ? static_cast<std::uint64_t>(share * cells_in(method)) : 0);
  }
  return cells;
}

// Vose's construction, in whole numbers so that it is exact.
void QuantityTable::make_aliases(std::vector<std::uint64_t> cells) {
  const std::vector<Band>& bands = bands_.all();
  cells.push_back(kAliasCells - std::reduce(cells.begin(), cells.end()));
  cells.resize(std::bit_ceil(cells.size()));
  const std::uint64_t height = kAliasCells / cells.size();
  column_shift_ = std::countr_zero(height);
  columns_.resize(cells.size());
  const auto choice_of = [&](std::size_t band) {
    return band < bands.size()
               ? Choice{bands[band].first, static_cast<std::uint32_t>(bands[band].width - 1)}
               : Choice();
  };
  std::vector<std::size_t> low;
  std::vector<std::size_t> high;
  for (std::size_t i = 0; i < cells.size(); ++i) (cells[i] < height ? low : high).push_back(i);
  while (!low.empty()) {
    const std::size_t column = low.back();
    const std::size_t alias = high.back();
    low.pop_back();
    columns_[column] = {{choice_of(alias), choice_of(column)}};
    columns_[column].front().threshold =
        static_cast<std::uint32_t>(column * height + cells[column]);
    cells[alias] -= height - cells[column];
    if (cells[alias] >= height) continue;
    low.push_back(alias);
    high.pop_back();
  }
  for (const std::size_t column : high) columns_[column].front() = choice_of(column);
}

void QuantityTable::fill(BlockStream& stream, const Column& column) const {
  // The lambdas hold copies, which the stores to the column cannot be feared to change.
  const auto or_slowly = [this, &stream](Quantity value) {
    if (value < 0) [[unlikely]] {
      return draw_slowly(stream.single);
    }
    return value;
  };
  const Aliases aliases = this->aliases();
  if (method_ == Method::k16Bits) {
    fill_from_bits<std::uint16_t>(stream, column, [=, values = values_.data()](std::size_t bits) {
      return or_slowly(values[bits]);
    });
  } else if (method_ == Method::k32Bits) {
    fill_from_bits<std::uint32_t>(
        stream, column, [=](std::uint32_t bits) { return or_slowly(aliases.choose(bits).first); });
  } else {
    fill_from_bits<std::uint64_t>(
        stream, column, [=](std::uint64_t bits) { return or_slowly(aliases.value_of(bits)); });
  }
}

Quantity QuantityTable::draw_slowly(engine::RandomStream& stream) const {
  boost::random::uniform_01<double> uniform;
  const auto bound = std::upper_bound(slow_bounds_.begin(), slow_bounds_.end() - 1,
                                      uniform(stream) * slow_bounds_.back());
  const Band& band = slow_bands_[bound - slow_bounds_.begin()];
  return band.width == 1 ? band.first
                         : bands_.value_above_floor(band, uniform(stream) * band.above_floor());
}

}  // namespace stockproof::detail
