#pragma once

#include <array>
#include <span>
#include <vector>

#include "plan/cycles.hpp"
#include "plan/lessons.hpp"

namespace stockproof::detail {

/// One period of an item's past. Its exposure is its index in the short cycle, or 0 if it told
/// nothing of demand.
struct Sale {
  double units = 0;
  double exposure = 0;
};

/// An index for each place in the short cycle, such as each weekday.
class ShortCycle {
 public:
  explicit ShortCycle(std::size_t length);

  /// It is 0 in a place that has been closed or missing of late.
  [[nodiscard]] double index(std::size_t period) const {
    const Place& place = places_[period % places_.size()];
    return place.is_shut ? 0 : place.index;
  }
  [[nodiscard]] double index_if_open(std::size_t period) const {
    return places_[period % places_.size()].index;
  }
  /// Whether the indices differ by enough to mention, and by more than chance.
  [[nodiscard]] bool matters(const Lessons& lessons) const;

  void estimate(const Lessons& lessons);
  /// From the last of the sales, which start in period `first`. `precision` is 1 over the variance
  /// to mean ratio of a period.
  void learn(std::span<const Sale> sales, std::size_t first, double precision, Lessons* taught);

 private:
  struct Place {
    Ratio sales;
    double index = 1;
    Opening opening;
    bool is_shut = false;
  };

  std::vector<Place> places_;
};

/// An index for each place in the long cycle, by each of the rules: none at all, the catalogue's,
/// the item's own drawn towards that, and the item's own alone.
class LongCycle {
 public:
  using Indices = std::array<double, kSeasonRules>;

  explicit LongCycle(const Cycles& cycles);

  /// Only the first counts until some item has been through a whole cycle.
  [[nodiscard]] std::size_t rules() const { return is_known_ ? kSeasonRules : 1; }
  [[nodiscard]] const Indices& indices(std::size_t period) const {
    return indices_[cycles_.place(period)];
  }

  /// Each place's sales, over what the centred mean of a cycle would give.
  [[nodiscard]] std::vector<Ratio> evidence(std::span<const Sale> sales, std::size_t first,
                                            double noise) const;
  static void teach(const std::vector<Ratio>& evidence, Lessons& taught);
  void estimate(const std::vector<Ratio>& evidence, const Lessons& lessons);

 private:
  [[nodiscard]] std::vector<Ratio> smoothed(const std::vector<Ratio>& places) const;

  const Cycles& cycles_;
  std::vector<Indices> indices_;
  bool is_known_ = false;
};

}  // namespace stockproof::detail
