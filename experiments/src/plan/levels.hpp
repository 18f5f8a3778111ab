#pragma once

#include <array>
#include <span>

#include "plan/seasons.hpp"

namespace stockproof::detail {

/// An item's level, smoothed at several speeds under each rule for the long cycle. Each is a ratio
/// of faded sales to faded exposure, so a closed day or a missing one moves nothing.
class Levels {
 public:
  struct Estimate {
    double level = 0;  ///< of the next period
    double trend = 0;  ///< from that period to the one after
    double gain = 0;   ///< the share of a new error that it would take up
  };

  void add(const Sale& sale, const LongCycle::Indices& indices);
  /// Starts again, after the long cycle's indices have changed.
  void reweigh(std::span<const Sale> sales, std::size_t first, const LongCycle& cycle);

  /// By each of the rules for a level, under one rule for the long cycle.
  [[nodiscard]] std::array<Estimate, kLevelRules> estimates(std::size_t season_rule) const;
  /// The loss that each rule starts with, for a forecast that reaches so many periods ahead.
  static std::array<double, kLevelRules> doubts(std::size_t ahead);

  /// With no long cycle, over about 25 and 75 periods.
  [[nodiscard]] double recent() const { return units_[4] / exposures_[0][4]; }
  [[nodiscard]] double usual() const { return units_[5] / exposures_[0][5]; }

 private:
  static constexpr std::size_t kSpeeds = 7;
  using BySpeed = std::array<double, kSpeeds>;

  static void add_exposure(double exposure, BySpeed& sums, BySpeed& aged_sums);

  BySpeed units_{};
  std::array<BySpeed, kSeasonRules> exposures_{};
  std::array<BySpeed, kSeasonRules> aged_exposures_{};  // each times its age
};

}  // namespace stockproof::detail
