#include "projection/units_gone.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <span>

namespace stockproof::detail {
namespace {

constexpr std::size_t kBlock = DemandTable::kPadding;

template <std::size_t kWidth>
struct FloatsOf {
  typedef float Type __attribute__((vector_size(4 * kWidth)));  // NOLINT(modernize-use-using)
};

// Writes the first `count` weights of the sum, with zeros to the end of their block, and returns
// their total. Every width of vector adds in the same order, and so gives the same figures.
template <std::size_t kWidth>
[[gnu::always_inline]] inline float convolve_in_blocks(std::span<const float> weights,
                                                       const DemandTable& demand, std::size_t count,
                                                       float* sums) {
  using Floats = typename FloatsOf<kWidth>::Type;
  constexpr std::size_t kVectors = kBlock / kWidth;
  constexpr std::size_t kTotals = 8;
  constexpr std::array<float, kTotals> kFirstPlaces{0, 1, 2, 3, 4, 5, 6, 7};
  Floats places{};
  std::memcpy(&places, kFirstPlaces.data(), sizeof places);
  std::array<Floats, kTotals / kWidth> totals{};
  for (std::size_t start = 0; start < count; start += kBlock) {
    std::array<Floats, kVectors> block{};
    const std::size_t end = std::min({weights.size(), start + kBlock, count});
    for (std::size_t i = start < demand.size ? 0 : start + 1 - demand.size; i < end; ++i) {
      const float* const shifted = demand.weights() + start - i;
#pragma GCC unroll 8
      for (std::size_t v = 0; v < kVectors; ++v) {
        Floats chances{};
        std::memcpy(&chances, shifted + v * kWidth, sizeof chances);
        block[v] += weights[i] * chances;
      }
    }
#pragma GCC unroll 8
    for (std::size_t v = 0; v < kVectors; ++v, places += float{kWidth}) {
      const Floats kept = places < static_cast<float>(count) ? block[v] : Floats();
      totals[v % totals.size()] += kept;
      std::memcpy(sums + start + v * kWidth, &kept, sizeof kept);
    }
  }
  std::array<float, kTotals> each{};
  std::memcpy(each.data(), totals.data(), sizeof each);
  return ((each[0] + each[4]) + (each[2] + each[6])) + ((each[1] + each[5]) + (each[3] + each[7]));
}

#ifdef __x86_64__
[[gnu::target("avx2")]] float convolve_with_avx2(std::span<const float> weights,
                                                 const DemandTable& demand, std::size_t count,
                                                 float* sums) {
  return convolve_in_blocks<8>(weights, demand, count, sums);
}
#endif

float convolve(std::span<const float> weights, const DemandTable& demand, std::size_t count,
               float* sums, [[maybe_unused]] bool portably) {
#ifdef __x86_64__
  if (!portably && __builtin_cpu_supports("avx2"))
    return convolve_with_avx2(weights, demand, count, sums);
#endif
  return convolve_in_blocks<4>(weights, demand, count, sums);
}

}  // namespace

void UnitsGone::start_at(double units) {
  origin_ = units;
  first_ = 0;
  size_ = 1;
  weights_.front() = 1;
}

void UnitsGone::add(const DemandTable& demand, double most) {
  origin_ += demand.origin;
  const double room = (most - origin_) / step_;
  if (room <= 0) return start_at(most);
  const std::size_t all = size_ + demand.size - 1;
  const bool runs_out = room < static_cast<double>(all - 1);
  std::size_t count = runs_out ? static_cast<std::size_t>(room) : all;
  if (runs_out && static_cast<double>(count) < room) ++count;
  if (spare_.size() <= count + kBlock) spare_.resize(2 * (count + kBlock));
  const float rest =
      1 - convolve({&weights_[first_], size_}, demand, count, spare_.data(), portably_);
  weights_.swap(spare_);
  first_ = 0;
  size_ = count;
  if (runs_out) {  // on a coarse lattice, `most` lies between two points
    const auto below = static_cast<float>(static_cast<double>(count) - room);
    weights_[count - 1] += rest * below;
    weights_[size_++] = rest * (1 - below);
  }
  trim();
}

double UnitsGone::raise_to(double least) {
  const double place = (least - origin_) / step_;
  if (place <= 0) return 0;
  if (place >= static_cast<double>(size_ - 1)) {
    const double taken = least - mean();
    start_at(least);
    return taken;
  }
  const auto point = static_cast<std::size_t>(place);
  const double above = place - static_cast<double>(point);
  float chance = 0;
  float steps_below = 0;  // the point, on average
  for (const float weight : std::span(weights_).subspan(first_, point + 1)) {
    steps_below += chance;
    chance += weight;
  }
  first_ += point;
  size_ -= point;
  origin_ += static_cast<double>(point) * step_;
  weights_[first_] = chance * static_cast<float>(1 - above);
  weights_[first_ + 1] += chance * static_cast<float>(above);
  return (steps_below + chance * above) * step_;
}

double UnitsGone::mean() const {
  double total = 0;
  double steps_below = 0;  // the point after the last
  for (const float weight : std::span(weights_).subspan(first_, size_))
    steps_below += total += weight;
  return origin_ + (static_cast<double>(size_) - steps_below / total) * step_;
}

void UnitsGone::trim() {
  constexpr float kLeast = 1e-7F;
  while (std::abs(weights_[first_ + size_ - 1]) < kLeast) --size_;
  std::size_t dropped = 0;
  while (std::abs(weights_[first_ + dropped]) < kLeast) ++dropped;
  first_ += dropped;
  size_ -= dropped;
  origin_ += static_cast<double>(dropped) * step_;
}

}  // namespace stockproof::detail
