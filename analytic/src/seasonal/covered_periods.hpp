#pragma once

// With backorders, the position after a review settles the stock in the period that its order
// arrives. With lost sales that is so only for a lead time of 0.

#include <functional>

#include "seasonal/seasons.hpp"

namespace stockproof::detail {

/// One period, and the demand since the review whose order arrives in it.
class CoveredPeriod {
 public:
  CoveredPeriod(const Seasons& seasons, std::size_t period, const MassRun& before,
                const MassRun& through);

  [[nodiscard]] std::size_t period() const { return period_; }
  /// Its stock, backlog and shortage, from the position after that review.
  [[nodiscard]] Rates rates_from(Quantity position) const;
  /// The chance of a backlog at its start, from the position before that review.
  [[nodiscard]] double backlog_chance(Quantity position) const {
    return before_.at(position - still_due_ + 1).empty;
  }

 private:
  std::size_t period_;
  bool loses_;
  Quantity still_due_;
  CountDistribution before_;
  CountDistribution through_;
};

/// Gives the period that each review's order arrives in, for the reviews 0, 1, ... in turn.
class CoveredPeriods {
 public:
  explicit CoveredPeriods(const Seasons& seasons) : seasons_(seasons) {}

  /// Empty once that is past the end.
  std::optional<CoveredPeriod> next();

 private:
  MassRun lead_time_demand();

  const Seasons& seasons_;
  std::size_t review_ = 0;
  std::vector<MassRun> to_block_end_;  // from each review of the present block
  MassRun since_block_end_;
};

/// The periods of a planning horizon that no order can reach. The initial position settles them.
void for_each_opening_period(const Seasons& seasons,
                             const std::function<void(const CoveredPeriod&)>& visit);

}  // namespace stockproof::detail
