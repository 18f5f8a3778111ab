#include "random/bands.hpp"

#include <algorithm>
#include <cmath>
#include <queue>

#include "random/sampler.hpp"
#include "stockproof/detail/distribution_math.hpp"

namespace stockproof::detail {
namespace {

constexpr Quantity kLargestDraw = Quantity{1} << 50U;  // as `to_quantity` has it
constexpr Quantity kWidestFloor = Quantity{1} << 32U;  // a draw has so many bits for its place
constexpr double kRareEnough = 0x1p-24;

}  // namespace

struct Bands::Edge {
  Quantity value;
  double tail;
  double chance;  // of this one value
};

struct Bands::Span {
  Edge first;
  Edge past;
  Band band;

  // A flat band is worth cutting too if it is likely, since single values are quicker to draw.
  [[nodiscard]] double need_to_cut() const {
    return band.width == 1 ? 0 : std::max(band.above_floor(), band.chance * 0x1p-12);
  }
  friend bool operator<(const Span& a, const Span& b) { return a.need_to_cut() < b.need_to_cut(); }
};

Bands::Bands(const Distribution& distribution, Rounding rounding) : rounding_(rounding) {
  add_component(distribution, 1);
  cut_components();
  std::erase_if(bands_, [](const Band& band) { return !(band.chance > 0); });
}

void Bands::add_component(const Distribution& distribution, double weight) {
  const auto add_value = [&](double value, double chance) {
    const double draw = std::max(0.0, value + distribution.shift);
    bands_.push_back(
        {to_quantity(rounding_ == Rounding::kUp ? std::ceil(draw) : draw), 1, chance, chance});
  };
  const auto* mixture = std::get_if<dist::Mixture>(&distribution.family);
  if (const auto* constant = std::get_if<dist::Constant>(&distribution.family)) {
    add_value(constant->value, weight);
  } else if (const auto* discrete = std::get_if<dist::Discrete>(&distribution.family)) {
    for (std::size_t i = 0; i < discrete->values.size(); ++i)
      add_value(discrete->values[i], weight * discrete->probabilities[i]);
  } else if (mixture != nullptr && distribution.shift == 0) {
    for (std::size_t i = 0; i < mixture->weights.size(); ++i)
      add_component(mixture->components[i], weight * mixture->weights[i]);
  } else {
    components_.push_back(
        {distribution, weight,
         mixture == nullptr && !std::holds_alternative<dist::PhaseType>(distribution.family),
         CountTails::of(distribution)});
  }
}

double Bands::tail(std::size_t component, Quantity value) const {
  if (value > kLargestDraw) return 0;
  const auto& [distribution, weight, is_unimodal, counts] = components_[component];
  if (value == 0) return weight;
  const bool is_up = rounding_ == Rounding::kUp;
  const double edge = static_cast<double>(value) - (is_up ? 1 : 0.5);
  if (!counts)
    return weight * (is_up ? survival(distribution, edge) : at_least(distribution, edge));
  const double unshifted = edge - distribution.shift;
  return weight * counts->at_least(is_up ? std::floor(unshifted) + 1 : std::ceil(unshifted));
}

Bands::Edge Bands::edge_at(std::size_t component, Quantity value) const {
  const double from = tail(component, value);
  const bool has_floors = components_[component].is_unimodal && value < kLargestDraw;
  return {value, from, has_floors ? std::max(0.0, from - tail(component, value + 1)) : 0};
}

// With one mode, the least likely value between two others is one of those two.
Bands::Span Bands::span_between(std::size_t component, const Edge& first, const Edge& past) const {
  const Quantity width = past.value - first.value;
  const double chance = std::max(0.0, first.tail - past.tail);
  const double even = chance / static_cast<double>(width);
  const double floor = width > kWidestFloor ? 0 : std::min({first.chance, past.chance, even});
  return {first,
          past,
          {first.value, width, chance, width == 1 ? chance : floor, component, first.tail}};
}

// Zero stands alone from the start, as the draws that are raised to it make a second mode.
void Bands::cut_components() {
  const bool has_phases = std::ranges::any_of(components_, [](const Component& component) {
    return std::holds_alternative<dist::PhaseType>(component.distribution.family);
  });
  const std::size_t most = has_phases ? 1000 : 4000;  // each cut costs a matrix exponential
  std::priority_queue<Span> spans;
  for (std::size_t i = 0; i < components_.size(); ++i) {
    for (Edge first = edge_at(i, 0); first.tail > 0;) {
      const Edge past = edge_at(i, std::max<Quantity>(1, 2 * first.value));
      spans.push(span_between(i, std::exchange(first, past), past));
    }
  }
  while (!spans.empty() && spans.size() < most && spans.top().need_to_cut() > kRareEnough) {
    const auto [first, past, band] = spans.top();
    spans.pop();
    const Edge middle = edge_at(band.component, band.first + band.width / 2);
    spans.push(span_between(band.component, first, middle));
    spans.push(span_between(band.component, middle, past));
  }
  for (; !spans.empty(); spans.pop()) bands_.push_back(spans.top().band);
  std::ranges::stable_sort(bands_, {},
                           [](const Band& band) { return std::pair(band.first, band.component); });
}

Quantity Bands::value_above_floor(const Band& band, double chance) const {
  Quantity below = 0;
  for (Quantity step = band.width / 2; step > 0; step /= 2) {
    const double passed = band.tail - tail(band.component, band.first + below + step) -
                          band.floor * static_cast<double>(below + step);
    if (passed <= chance) below += step;
  }
  return band.first + below;
}

}  // namespace stockproof::detail
