#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "plan/tails.hpp"

namespace stockproof::detail {

/// The ways to smooth a level, the ways to estimate the long cycle, and all their pairs.
constexpr std::size_t kLevelRules = 16;
constexpr std::size_t kSeasonRules = 4;
constexpr std::size_t kMeanRules = kLevelRules * kSeasonRules;
constexpr std::size_t kSpreadRules = 9;
constexpr std::size_t kMarginRules = 5;

/// Two sums that fade together.
struct Ratio {
  double top = 0;
  double bottom = 0;

  void add(double to_top, double to_bottom) {
    top += to_top;
    bottom += to_bottom;
  }
  void fade(double kept) {
    top *= kept;
    bottom *= kept;
  }
  /// Drawn towards the prior, which counts for `weight` of the bottom.
  [[nodiscard]] double shrunk(double prior, double weight) const {
    return (top + prior * weight) / (bottom + weight);
  }
};

/// The fading sum of each rule's losses.
template <std::size_t kRules>
struct Losses {
  std::array<double, kRules> sums{};
  double count = 0;

  void add(const std::array<double, kRules>& losses) {
    for (std::size_t rule = 0; rule < kRules; ++rule) sums[rule] += losses[rule];
    ++count;
  }
  void fade(double kept) {
    for (double& sum : sums) sum *= kept;
    count *= kept;
  }
  /// An item's own, and the catalogue's as if they were at most `most` more of its own.
  [[nodiscard]] std::array<double, kRules> with(const Losses& catalogue, double most) const {
    std::array<double, kRules> all = sums;
    const double share = most / (catalogue.count + most);
    for (std::size_t rule = 0; rule < kRules; ++rule) all[rule] += share * catalogue.sums[rule];
    return all;
  }
};

/// Whether a place in the short cycle, such as Sunday, has been closed or missing of late.
struct Opening {
  int times_missed = 0;  ///< in a row
  bool was_seen = false;

  /// To order nothing for a day that is open again costs more than a few orders in vain.
  [[nodiscard]] bool is_shut() const { return times_missed >= (was_seen ? 5 : 2); }
  [[nodiscard]] bool is_open() const { return was_seen && times_missed == 0; }
};

/// What the catalogue's items have shown before some period. Each item borrows from it.
struct Lessons {
  /// Slow movers learn from one another, and so do the rest.
  struct Class {
    Losses<kMeanRules> means;
    Losses<kSpreadRules> spreads;
    Losses<kMarginRules> margins;
    Ratio noise;        ///< squared errors a period ahead, over their usual size at that mean
    Ratio calibration;  ///< squared errors over the variance that was forecast
    Tails tails;
  };

  static constexpr std::size_t kStages = 24;

  std::array<Class, 2> classes;
  /// Demand over its forecast, for slow movers at each stage of their life.
  std::array<Ratio, kStages> stages;
  /// Demand over its level, in each place of the two cycles.
  std::vector<Ratio> short_cycle;
  std::vector<Ratio> long_cycle;
  std::vector<Opening> openings;  ///< of the whole shop
  /// Of items that have not sold yet: units for each period, and squared units for each unit.
  Ratio first_sales;
  Ratio first_sizes;

  /// By one period.
  void fade();
};

}  // namespace stockproof::detail
