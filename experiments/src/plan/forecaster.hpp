#pragma once

#include <optional>
#include <vector>

#include "plan/levels.hpp"
#include "plan/spikes.hpp"
#include "plan/spreads.hpp"

namespace stockproof::detail {

/// What a period shows of an item's demand, in steps of stock.
struct Observed {
  double units = 0;  ///< NaN if it is missing, or the shop was closed
  bool sold_out = false;
};

/// Follows one item through its history. It forecasts each period before it is shown that period,
/// so every score is out of sample and nothing can look ahead. docs/methods/planning.md has the
/// method.
class Forecaster {
 public:
  /// `holidays` marks the periods in which the shop is expected to be closed.
  Forecaster(const Cycles& cycles, const std::vector<bool>& holidays, const Cover& cover);
  Forecaster(const Forecaster&) = delete;
  Forecaster& operator=(const Forecaster&) = delete;

  /// The period that comes next.
  [[nodiscard]] std::size_t now() const { return now_; }

  /// For at least the cover and this many periods. Call it once before each `observe`.
  const Forecast& forecast(const Lessons& lessons, std::size_t periods = 0);
  /// Adds what it learns to `taught`, if that is given.
  void observe(Observed period, Lessons* taught = nullptr);
  void teach_long_cycle(Lessons& taught) const;

  /// The periods from the first sale on, and from the last.
  [[nodiscard]] std::size_t age() const { return sales_.size(); }
  [[nodiscard]] std::size_t idle_periods() const { return idle_periods_; }
  [[nodiscard]] double periods_with_sales() const { return static_cast<double>(spikes_.sales()); }
  [[nodiscard]] std::optional<std::size_t> last_spike() const { return spikes_.last_held(); }
  [[nodiscard]] const ShortCycle& short_cycle() const { return short_cycle_; }
  /// As the last forecast blended it.
  [[nodiscard]] double long_index(std::size_t period) const;
  /// Of the level over its past, as a share of the square of its mean.
  [[nodiscard]] double wandering() const;

 private:
  struct Claim {
    std::array<double, kMeanRules> means{};
    double blend = 0;  // of those, before the correction for the item's stage
    std::size_t stage = 0;
    Spreads::Claim spread;
    double calibration = 1;
    Tails::Claim tails;
  };
  struct Outcome {
    double units = 0;
    double hidden = 0;  // the variance of what is not known of them
    double square = 0;  // of the error a period ahead
    bool is_known = false;
  };

  [[nodiscard]] std::size_t first() const { return now_ - sales_.size(); }
  [[nodiscard]] double noise() const;
  [[nodiscard]] std::size_t stage() const;
  void forecast_first_sale(const Lessons& lessons);
  void blend_means(const Lessons::Class& lessons, Claim& claim);
  void set_spread(const Lessons::Class& lessons, Claim& claim);
  [[nodiscard]] Outcome outcome_of(Observed period) const;
  void learn_noise(const Outcome& outcome, Lessons* taught);
  void claim_shortage(Claim& claim) const;
  void score(const Claim& claim, Lessons* taught);

  const Cycles& cycles_;
  const std::vector<bool>& holidays_;
  Cover cover_;
  QuantileLoss loss_;
  std::size_t now_ = 0;
  std::size_t idle_periods_ = 0;
  Spikes spikes_;
  std::vector<Sale> sales_;  // from the first
  std::vector<Outcome> outcomes_;
  ShortCycle short_cycle_;
  LongCycle long_cycle_;
  Levels levels_;
  Spreads spreads_;
  Losses<kMeanRules> losses_;
  std::vector<std::optional<Claim>> claims_;  // of the reviews whose covers have not ended
  std::array<double, kLevelRules> doubts_;
  Forecast forecast_;
  bool is_slow_ = true;
  LongCycle::Indices shares_{1};  // of the level, by the rule for the long cycle
  Ratio noise_;
  double noise_count_ = 0;
  Ratio independence_;  // the sum of a cover's squared errors, over the square of their sum
  Ratio past_levels_;
  Ratio past_squares_;
};

}  // namespace stockproof::detail
