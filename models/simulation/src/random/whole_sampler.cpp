#include "random/whole_sampler.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "stockproof/detail/distribution_math.hpp"

namespace stockproof::detail {
namespace {

double mean_rounded_up(const Distribution& time) {
  constexpr double kMostTerms = 4096;
  constexpr double kNegligible = 1e-12;
  if (survival(time, kMostTerms) > kNegligible) return 0;
  double sum = 0;
  for (int whole = 0;; ++whole) {
    const double beyond = survival(time, whole);
    if (beyond <= kNegligible) return sum + excess(time, whole);
    sum += beyond;
  }
}

}  // namespace

WholeSampler::WholeSampler(const Distribution& distribution, Rounding rounding,
                           QuantityTable::Use use)
    : rounding_(rounding),
      table_(QuantityTable::of(distribution, rounding, use)),
      sampler_(table_ ? Sampler() : make_sampler(distribution)) {}

void WholeSampler::fill(BlockStream& stream, const Column& column) const {
  if (table_) return table_->fill(stream, column);
  std::array<double, kBlock> draws;
  for (std::size_t done = 0; done < column.count; done += kBlock) {
    sampler_(stream, draws);
    for (std::size_t i = 0; i < kBlock; ++i) column[done + i] = rounded(draws[i]);
  }
}

Quantity WholeSampler::draw_without_table(BlockStream& stream) const {
  double draw = 0;
  sampler_(stream, {&draw, 1});
  return rounded(draw);
}

Quantity WholeSampler::rounded(double draw) const {
  return to_quantity(rounding_ == Rounding::kUp ? std::ceil(draw) : draw);
}

Input whole_periods(const Distribution& time) {
  Input input;
  if (const std::optional<double> value = constant_value(time)) {
    input.constant = std::ceil(*value);
    return input;
  }
  input.mean = mean_rounded_up(time);
  input.sampler = [sampler = WholeSampler(time, Rounding::kUp)](BlockStream& stream,
                                                                std::span<double> block) {
    std::array<Quantity, kBlock> draws;
    sampler.fill(stream, {draws.data(), kBlock});
    std::copy_n(draws.begin(), block.size(), block.begin());
  };
  return input;
}

}  // namespace stockproof::detail
