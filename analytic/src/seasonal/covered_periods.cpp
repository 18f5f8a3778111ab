#include "seasonal/covered_periods.hpp"

#include <algorithm>
#include <utility>

namespace stockproof::detail {
namespace {

MassRun with_period(const MassRun& total, const Seasons& seasons, std::size_t period) {
  return convolve(total, as_run(seasons.demand(period).masses), 1e-20);
}

}  // namespace

CoveredPeriod::CoveredPeriod(const Seasons& seasons, std::size_t period, const MassRun& before,
                             const MassRun& through)
    : period_(period),
      loses_(seasons.loses()),
      still_due_(still_due_after(seasons.node(), static_cast<double>(period))),
      before_(before.first, before.masses),
      through_(through.first, through.masses) {}

Rates CoveredPeriod::rates_from(Quantity position) const {
  const Quantity level = position - still_due_;
  const LevelOutcome end = through_.at(level);
  return {.on_hand = end.on_hand,
          .backorders = loses_ ? 0 : end.backorders,
          .shortage = end.backorders - before_.at(level).backorders};
}

// The periods come in blocks of one lead time. Each lead time is the end of one block and the start
// of the next, so it takes three sums however long it is.
MassRun CoveredPeriods::lead_time_demand() {
  const std::size_t lead = seasons_.lead();
  if (lead == 0) return {0, {1.0}};
  if (review_ % lead > 0) {
    since_block_end_ = with_period(since_block_end_, seasons_, review_ + lead - 1);
    return convolve(to_block_end_[review_ % lead], since_block_end_, 1e-20);
  }
  since_block_end_ = {0, {1.0}};
  to_block_end_.assign(lead + 1, since_block_end_);
  for (std::size_t i = lead; i-- > 0;)
    to_block_end_[i] = with_period(to_block_end_[i + 1], seasons_, review_ + i);
  return to_block_end_.front();
}

std::optional<CoveredPeriod> CoveredPeriods::next() {
  const std::size_t period = review_ + seasons_.lead();
  if (!seasons_.has(period)) return std::nullopt;
  const MassRun before = lead_time_demand();
  ++review_;
  return CoveredPeriod(seasons_, period, before, with_period(before, seasons_, period));
}

void for_each_opening_period(const Seasons& seasons,
                             const std::function<void(const CoveredPeriod&)>& visit) {
  if (!seasons.ends()) return;
  MassRun before{0, {1.0}};
  for (std::size_t period = 0; period < std::min(seasons.lead(), seasons.count()); ++period) {
    MassRun through = with_period(before, seasons, period);
    visit(CoveredPeriod(seasons, period, before, through));
    before = std::move(through);
  }
}

}  // namespace stockproof::detail
