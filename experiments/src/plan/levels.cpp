#include "plan/levels.hpp"

#include <algorithm>
#include <cmath>

#include "plan/forecast.hpp"

namespace stockproof::detail {
namespace {

// Of the past in each period, from the quickest level to the slowest.
constexpr std::array kKeptBySpeed{0.2, 0.55, 0.78, 0.9, 0.96, 0.987, 0.998};

// A quick level that is drawn towards a slow one, or else carried on away from it.
struct LevelRule {
  std::size_t quick = 0;
  std::size_t slow = 0;
  double share_of_slow = 0;
  bool has_trend = false;
};

constexpr std::array<LevelRule, kLevelRules> kRulesForLevels{{{0},
                                                              {1},
                                                              {2},
                                                              {3},
                                                              {4},
                                                              {5},
                                                              {6},
                                                              {0, 3, 0.6},
                                                              {1, 4, 0.5},
                                                              {1, 5, 0.7},
                                                              {2, 5, 0.5},
                                                              {3, 6, 0.5},
                                                              {0, 5, 0.75},
                                                              {1, 3, 0, true},
                                                              {2, 4, 0, true},
                                                              {3, 5, 0, true}}};

}  // namespace

void Levels::add(const Sale& sale, const LongCycle::Indices& indices) {
  if (sale.exposure == 0) return;
  for (std::size_t speed = 0; speed < kSpeeds; ++speed)
    units_[speed] = kKeptBySpeed[speed] * units_[speed] + sale.units;
  for (std::size_t rule = 0; rule < kSeasonRules; ++rule)
    add_exposure(sale.exposure * indices[rule], exposures_[rule], aged_exposures_[rule]);
}

void Levels::add_exposure(double exposure, BySpeed& sums, BySpeed& aged_sums) {
  for (std::size_t speed = 0; speed < kSpeeds; ++speed) {
    aged_sums[speed] = kKeptBySpeed[speed] * (aged_sums[speed] + sums[speed]);
    sums[speed] = kKeptBySpeed[speed] * sums[speed] + exposure;
  }
}

void Levels::reweigh(std::span<const Sale> sales, std::size_t first, const LongCycle& cycle) {
  for (std::size_t rule = 1; rule < kSeasonRules; ++rule) {
    BySpeed sums{};
    BySpeed aged_sums{};
    for (std::size_t i = 0; i < sales.size(); ++i) {
      if (sales[i].exposure > 0)
        add_exposure(sales[i].exposure * cycle.indices(first + i)[rule], sums, aged_sums);
    }
    exposures_[rule] = sums;
    aged_exposures_[rule] = aged_sums;
  }
}

std::array<Levels::Estimate, kLevelRules> Levels::estimates(std::size_t season_rule) const {
  constexpr double kSteepestFall = 0.7;
  BySpeed gains{};
  BySpeed levels{};
  for (std::size_t speed = 0; speed < kSpeeds; ++speed) {
    levels[speed] = units_[speed] / exposures_[season_rule][speed];
    gains[speed] = 1 / (kKeptBySpeed[speed] * exposures_[season_rule][speed] + 1);
  }
  const auto age = [&](std::size_t speed) {
    return aged_exposures_[season_rule][speed] / exposures_[season_rule][speed];
  };
  std::array<Estimate, kLevelRules> all;
#pragma GCC unroll 16
  for (std::size_t i = 0; i < kLevelRules; ++i) {
    const auto& [quick, slow, share, trends] = kRulesForLevels[i];
    all[i] = {levels[quick] + share * (levels[slow] - levels[quick]), 0,
              gains[quick] + share * (gains[slow] - gains[quick])};
    if (!trends) continue;
    // Each level is that of the time at its mean age, as in Brown's double smoothing.
    const double reach = age(quick) + kDamping / (1 - kDamping);
    const double slope =
        std::max((levels[quick] - levels[slow]) / (std::max(age(slow) - age(quick), 0.0) + 1),
                 -kSteepestFall * levels[quick] / reach);
    all[i].level += slope * (age(quick) + kDamping);
    all[i].trend = slope * kDamping * kDamping;
  }
  return all;
}

// The scores of a distant forecast come late, and until then a slow level is the safer one.
std::array<double, kLevelRules> Levels::doubts(std::size_t ahead) {
  constexpr double kDoubtOfTrend = 1;
  constexpr double kDoubtOfGain = 0.1;
  std::array<double, kLevelRules> all{};
  std::ranges::transform(kRulesForLevels, all.begin(), [&](const LevelRule& rule) {
    const double gain =
        1 - std::lerp(kKeptBySpeed[rule.quick], kKeptBySpeed[rule.slow], rule.share_of_slow);
    return (rule.has_trend ? kDoubtOfTrend : 0) + kDoubtOfGain * gain * static_cast<double>(ahead);
  });
  return all;
}

}  // namespace stockproof::detail
