#include "plan/catalogue.hpp"

#include <cmath>
#include <deque>

namespace stockproof::detail {
namespace {

// The negative log of the chance of no demand.
double surprise_of_none(const Forecast& forecast) {
  const double extra = forecast.dispersion - 1;
  return forecast.means.front() * (extra > 1e-6 ? std::log1p(extra) / extra : 1);
}

// If a few items all stop for long, they may as well have been dropped.
bool seems_closed(const Cycles::Shape& shape, double surprise, std::size_t items,
                  std::size_t empty_periods) {
  constexpr double kBeyondChance = 10;
  constexpr std::size_t kManyItems = 5;
  const std::size_t longest =
      items < kManyItems ? 2 * shape.short_length / 3 : 4 * shape.short_length;
  return surprise > kBeyondChance && empty_periods <= longest;
}

}  // namespace

void Lessons::fade() {
  for (Class& shared : classes) {
    shared.means.fade(0.93);
    shared.spreads.fade(0.93);
    shared.noise.fade(0.93);
    shared.margins.fade(0.995);
    shared.calibration.fade(0.8);
    shared.tails.fade();
  }
  for (Ratio& stage : stages) stage.fade(0.96);
  for (Ratio& place : short_cycle) place.fade(0.995);
  first_sales.fade(0.7);
  first_sizes.fade(0.7);
}

Catalogue::Catalogue(const Cycles& cycles, const std::vector<ItemRecord>& sample,
                     std::size_t periods, std::size_t horizon, const engine::Control& control)
    : cycles_(cycles), closures_(periods), holidays_(horizon) {
  std::deque<Forecaster> items;
  for (const ItemRecord& item : sample) items.emplace_back(cycles, holidays_, item.cover);
  Lessons lessons{.short_cycle = std::vector<Ratio>(cycles.shape().short_length),
                  .long_cycle = std::vector<Ratio>(cycles.shape().places),
                  .openings = std::vector<Opening>(cycles.shape().short_length)};
  lessons_.reserve(periods + 1);
  std::size_t empty_periods = 0;
  // A small shop shows only over some weeks that it is closed on one weekday.
  std::vector<double> surprises(lessons.openings.size());
  for (std::size_t period = 0; true; ++period) {
    if (period % cycles.shape().refit_gap == 0) {
      std::ranges::fill(lessons.long_cycle, Ratio());
      for (const Forecaster& item : items) item.teach_long_cycle(lessons);
    }
    lessons_.push_back(lessons);
    if (period == periods || control.stopped()) return;
    double& surprise = surprises[period % surprises.size()];
    std::size_t selling = 0;
    bool has_sales = false;
    bool is_missing = true;
    for (std::size_t i = 0; i < items.size(); ++i) {
      const Forecast& forecast = items[i].forecast(lessons);
      const Observed seen = sample[i].periods[period];
      has_sales = has_sales || seen.units > 0;
      is_missing = is_missing && std::isnan(seen.units);
      if (seen.units != 0 || seen.sold_out || items[i].age() == 0) continue;
      surprise += surprise_of_none(forecast);
      ++selling;
    }
    empty_periods = has_sales ? 0 : empty_periods + 1;
    Opening& opening = lessons.openings[period % lessons.openings.size()];
    if (has_sales) {
      opening = {0, true};
      surprise = 0;
    } else if (holidays_[period] ||
               seems_closed(cycles.shape(), surprise, selling, empty_periods)) {
      note_closure(period);
    }
    const bool is_missed = closures_[period] || (!has_sales && is_missing);
    if (is_missed && empty_periods < lessons.openings.size()) ++opening.times_missed;
    lessons.fade();
    for (std::size_t i = 0; i < items.size(); ++i)
      items[i].observe(seen(sample[i], period), &lessons);
  }
}

void Catalogue::note_closure(std::size_t period) {
  closures_[period] = true;
  const std::optional<std::size_t> last_year = cycles_.a_year_before(period);
  if (!cycles_.is_common_holiday(period) && !(last_year && closures_[*last_year])) return;
  for (const std::size_t later : {period + 365, period + 366}) {
    if (later < holidays_.size() && cycles_.a_year_before(later) == period) holidays_[later] = true;
  }
}

Observed Catalogue::seen(const ItemRecord& item, std::size_t period) const {
  if (period >= item.periods.size()) return {NAN};
  return closures_[period] && item.periods[period].units == 0 ? Observed{NAN}
                                                              : item.periods[period];
}

}  // namespace stockproof::detail
