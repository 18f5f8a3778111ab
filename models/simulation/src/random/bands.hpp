#pragma once

#include <cstddef>
#include <vector>

#include "random/count_tails.hpp"
#include "stockproof/distribution.hpp"

namespace stockproof::detail {

/// A quantity goes to the nearest unit, and a lead time up to whole periods.
enum class Rounding { kNearest, kUp };

/// Consecutive values of a rounded draw from one component of a mixture.
struct Band {
  Quantity first = 0;
  Quantity width = 1;  ///< a power of two
  double chance = 0;   ///< of the whole band
  double floor = 0;    ///< no value in it is less likely
  std::size_t component = 0;
  double tail = 0;  ///< the component's chance of `first` or more

  [[nodiscard]] double above_floor() const { return chance - floor * static_cast<double>(width); }
};

/// A rounded distribution, cut into bands so fine that nearly all of its chance lies under their
/// floors. Unless thousands of values are likely, each likely value is a band of its own.
class Bands {
 public:
  Bands(const Distribution& distribution, Rounding rounding);

  [[nodiscard]] const std::vector<Band>& all() const { return bands_; }

  /// Inverts the part of the band's chance that lies above its floor.
  [[nodiscard]] Quantity value_above_floor(const Band& band, double chance) const;

 private:
  struct Component {
    Distribution distribution;
    double weight;
    bool is_unimodal;
    std::optional<CountTails> counts;
  };
  struct Edge;
  struct Span;

  void add_component(const Distribution& distribution, double weight);
  [[nodiscard]] double tail(std::size_t component, Quantity value) const;
  [[nodiscard]] Edge edge_at(std::size_t component, Quantity value) const;
  [[nodiscard]] Span span_between(std::size_t component, const Edge& first, const Edge& past) const;
  void cut_components();

  Rounding rounding_;
  std::vector<Component> components_;
  std::vector<Band> bands_;
};

}  // namespace stockproof::detail
