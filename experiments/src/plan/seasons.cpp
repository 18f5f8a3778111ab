#include "plan/seasons.hpp"

#include <algorithm>
#include <cmath>

#include "plan/forecast.hpp"

namespace stockproof::detail {
namespace {

// The variances that are assumed of an index, before the data.
constexpr double kShortCycleVariance = 0.008;
constexpr double kLongCycleVariance = 0.05;
constexpr double kFreeVariance = 2;

}  // namespace

ShortCycle::ShortCycle(std::size_t length) : places_(length) {}

// Pearson's test, of the item's sales or of its catalogue's.
bool ShortCycle::matters(const Lessons& lessons) const {
  const auto misfit = [](const Ratio& sales) {
    return sales.bottom > 0 ? std::pow(sales.top - sales.bottom, 2) / sales.bottom : 0;
  };
  double own = 0;
  double shared = 0;
  bool is_large = false;
  for (std::size_t i = 0; i < places_.size(); ++i) {
    if (places_[i].is_shut) return true;
    own += misfit(places_[i].sales);
    shared += misfit(lessons.short_cycle[i]);
    is_large = is_large || std::abs(places_[i].index - 1) > 0.1;
  }
  const auto length = static_cast<double>(places_.size());
  return is_large && std::max(own, shared) > length + 3 * std::sqrt(2 * length);
}

// James and Stein's rule: the further the item is from the catalogue, the less it borrows.
void ShortCycle::estimate(const Lessons& lessons) {
  constexpr double kWeightOfNoPattern = 15;
  if (places_.size() == 1) return;
  const auto length = static_cast<double>(places_.size());
  double beyond_chance = -2 * std::sqrt(2 * length);
  double exposure = 1e-9;
  for (std::size_t i = 0; i < places_.size(); ++i) {
    const double usual = places_[i].index = lessons.short_cycle[i].shrunk(1, kWeightOfNoPattern);
    places_[i].is_shut = places_[i].opening.is_shut() ||
                         (lessons.openings[i].is_shut() && !places_[i].opening.is_open());
    const auto [units, expected] = places_[i].sales;
    if (expected > 0) beyond_chance += std::pow(units - usual * expected, 2) / expected - usual;
    exposure += expected;
  }
  const double variance = std::max(kShortCycleVariance, beyond_chance / exposure);
  double sum = 0;
  for (Place& place : places_) sum += place.index = place.sales.shrunk(place.index, 1 / variance);
  for (Place& place : places_) place.index *= length / sum;
}

void ShortCycle::learn(std::span<const Sale> sales, std::size_t first, double precision,
                       Lessons* taught) {
  constexpr double kKeptEachCycle = 0.98;
  const std::size_t length = places_.size();
  if (length == 1) return;
  const std::span<const Sale> cycle = sales.last(std::min(length, sales.size()));
  Ratio level;
  for (const Sale& sale : cycle) level.add(sale.units, sale.exposure);
  Opening& latest = places_[(first + sales.size() - 1) % length].opening;
  if (sales.back().exposure > 0) {
    latest = {0, true};
  } else if (2 * level.bottom > static_cast<double>(length)) {  // unlike a hole in the record
    ++latest.times_missed;
  }
  const Sale& middle = cycle[cycle.size() / 2];
  if (cycle.size() < length || middle.exposure == 0 || level.top == 0) return;
  const std::size_t place = (first + sales.size() - length + length / 2) % length;
  const double expected = level.top / level.bottom;
  places_[place].sales.fade(kKeptEachCycle);
  places_[place].sales.add(precision * middle.units, precision * expected);
  if (taught == nullptr) return;
  // No one item outweighs the rest, however large.
  const double weight = precision / (1 + 0.1 * precision * expected);
  taught->short_cycle[place].add(weight * middle.units, weight * expected);
}

LongCycle::LongCycle(const Cycles& cycles)
    : cycles_(cycles), indices_(cycles.shape().places, {1, 1, 1, 1}) {}

std::vector<Ratio> LongCycle::evidence(std::span<const Sale> sales, std::size_t first,
                                       double noise) const {
  constexpr double kKeptEachCycle = 0.8;
  const std::size_t length = cycles_.shape().long_length;
  std::vector<Ratio> places(indices_.size());
  if (length == 0 || sales.size() < length) return places;
  std::vector<Ratio> before(sales.size() + 1);
  for (std::size_t i = 0; i < sales.size(); ++i)
    before[i + 1] = {before[i].top + sales[i].units, before[i].bottom + sales[i].exposure};
  const double kept = std::pow(kKeptEachCycle, 1 / static_cast<double>(length));
  double weight = 1 / noise;
  for (std::size_t i = sales.size(); i-- > 0; weight *= kept) {
    const std::size_t from = std::min(i - std::min(i, length / 2), sales.size() - length);
    const double units = before[from + length].top - before[from].top;
    if (units <= 0) continue;
    const double level = units / (before[from + length].bottom - before[from].bottom);
    const double precision = weight * level / usual_variance(level);
    places[cycles_.place(first + i)].add(precision * sales[i].units,
                                         precision * level * sales[i].exposure);
  }
  return places;
}

void LongCycle::teach(const std::vector<Ratio>& evidence, Lessons& taught) {
  for (std::size_t place = 0; place < evidence.size(); ++place) {
    const double weight = 1 / (1 + evidence[place].bottom * kLongCycleVariance);
    taught.long_cycle[place].add(weight * evidence[place].top, weight * evidence[place].bottom);
  }
}

std::vector<Ratio> LongCycle::smoothed(const std::vector<Ratio>& places) const {
  constexpr std::size_t kFurthest = 4;
  const double reach = cycles_.shape().reach;
  std::vector<Ratio> sums = places;
  for (std::size_t gap = 1; gap <= kFurthest && reach > 0; ++gap) {
    const double weight = std::exp(-std::pow(static_cast<double>(gap) / reach, 2) / 2);
    for (std::size_t i = 0; i < places.size(); ++i) {
      const std::size_t other = (i + gap) % places.size();
      sums[i].add(weight * places[other].top, weight * places[other].bottom);
      sums[other].add(weight * places[i].top, weight * places[i].bottom);
    }
  }
  return sums;
}

void LongCycle::estimate(const std::vector<Ratio>& evidence, const Lessons& lessons) {
  const auto has_any = [](const Ratio& place) { return place.bottom > 0; };
  is_known_ = is_known_ || std::ranges::any_of(evidence, has_any) ||
              std::ranges::any_of(lessons.long_cycle, has_any);
  if (!is_known_) return;
  const std::vector<Ratio> own = smoothed(evidence);
  const std::vector<Ratio> shared = smoothed(lessons.long_cycle);
  for (std::size_t place = 0; place < indices_.size(); ++place) {
    const double usual = shared[place].shrunk(1, 1 / kLongCycleVariance);
    indices_[place] = {1, usual, own[place].shrunk(usual, 1 / kLongCycleVariance),
                       own[place].shrunk(1, 1 / kFreeVariance)};
  }
}

}  // namespace stockproof::detail
