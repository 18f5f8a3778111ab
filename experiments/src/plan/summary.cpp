#include "plan/summary.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "stockproof/detail/calendar_dates.hpp"
#include "stockproof/detail/names.hpp"

namespace stockproof::detail {

void add_totals(CataloguePlan& plan) {
  HoldoutFigures sums{
      .delivered = {0, 0}, .promised = {0, 0}, .half_width = {0, 0}, .current = {0, 0}};
  bool is_simulated = false;
  for (const ItemPlan& item : plan.items) {
    const HoldoutFigures& own = item.holdout;
    if (own.periods == 0) continue;
    sums.periods = std::max(sums.periods, own.periods);
    sums.demand += own.demand;
    // An item with no policy of its own leaves that total NaN, as it would not compare like with
    // like.
    for (const auto part :
         {&HoldoutFigures::delivered, &HoldoutFigures::promised, &HoldoutFigures::current}) {
      (sums.*part).cost += (own.*part).cost;
      (sums.*part).fill_rate += own.demand * (own.*part).fill_rate;
    }
    if (std::isnan(own.half_width.cost)) continue;
    is_simulated = true;
    sums.half_width = {
        std::hypot(sums.half_width.cost, own.half_width.cost),
        std::hypot(sums.half_width.fill_rate, own.demand * own.half_width.fill_rate)};
  }
  if (sums.periods == 0) return;
  for (Performance* part : {&sums.delivered, &sums.promised, &sums.current, &sums.half_width})
    part->fill_rate = sums.demand > 0 ? part->fill_rate / sums.demand : NAN;
  if (!is_simulated) sums.half_width = {};
  plan.total = sums;
  if (is_simulated)
    plan.notes.emplace_back(
        "A promise with +/- was simulated, and that is the 95% interval of its mean. Chance moves "
        "a delivered figure further.");
}

void note_periods(const PlanPeriods& periods, std::size_t recorded, CataloguePlan& plan) {
  std::vector<std::string>& notes = plan.notes;
  if (periods.skipped > 0)
    notes.push_back(fmt::format("Only the last {} periods of the history were used.", periods.end));
  if (periods.skipped + periods.end < recorded)
    notes.emplace_back("The history from today on was not used.");
  if (periods.today > periods.end)
    notes.push_back(fmt::format("The history ends {} before today, and those count as missing.",
                                counted(periods.today - periods.end, "period")));
}

void note_closures(const Catalogue& catalogue, const PlanPeriods& periods, CataloguePlan& plan) {
  constexpr std::size_t kPeriodsAhead = 60;
  const Cycles& cycles = catalogue.cycles();
  if (cycles.shape().long_length == 0)
    plan.notes.emplace_back(
        "No seasons were sought, as the periods are not known to be hours, days, weeks, months or "
        "quarters.");
  const auto note = [&](const char* words, std::size_t from, std::size_t to, const auto& is_closed,
                        bool by_weekday = false) {
    std::vector<std::string> names;
    for (std::size_t period = from; period < to; ++period) {
      if (!is_closed(period)) continue;
      const std::optional<StartDate> date = cycles.date_of(period);
      names.push_back(by_weekday && date && date->time_unit == "day"
                          ? std::string(weekday_name(weekday_of(date->day)))
                          : plan.label(static_cast<double>(periods.skipped + period)));
    }
    if (!names.empty()) plan.notes.push_back(fmt::format("{}: {}.", words, short_list(names, 5)));
  };
  const std::vector<Opening>& openings = catalogue.before(periods.today).openings;
  const auto is_shut = [&](std::size_t period) {
    return openings[period % openings.size()].is_shut();
  };
  note(plan.time_unit == "day" ? "The shop seems to be closed each week"
                               : "The shop seems to be closed each day",
       periods.today, periods.today + openings.size(), is_shut, true);
  note("The models learn nothing from periods in which the shop seems to have been closed", 0,
       periods.end,
       [&](std::size_t period) { return catalogue.closures()[period] && !is_shut(period); });
  note("The shop is expected to be closed, as it was a year before", periods.today,
       periods.today + kPeriodsAhead,
       [&](std::size_t period) { return catalogue.holidays()[period]; });
}

}  // namespace stockproof::detail
