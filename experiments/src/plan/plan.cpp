#include "stockproof/detail/plan.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <new>

#include "fit/resolution.hpp"
#include "plan/item_bytes.hpp"
#include "plan/item_plan.hpp"
#include "plan/item_record.hpp"
#include "plan/summary.hpp"
#include "stockproof/detail/calendar_dates.hpp"
#include "stockproof/detail/field.hpp"
#include "stockproof/detail/interruption.hpp"
#include "stockproof/detail/names.hpp"
#include "stockproof/engine/detail/team.hpp"
#include "sweep/cases.hpp"

namespace stockproof::detail {
namespace {

constexpr std::size_t kMostPeriodsUsed = 10'000;

// All the items of a file share their periods.
History first_readable(const HistoryList& histories) {
  std::string problem;
  for (std::size_t i = 0; i < histories.names.size(); ++i) {
    History history = histories.at(i);
    if (i == 0) problem = history.problem;
    if (!history.problem.empty()) continue;
    if (!history.in_periods())
      throw InputError("--history", "holds events with no dates, and plan needs sales by period");
    return history;
  }
  throw InputError("--history", "has no item that can be read: " + problem);
}

// The next period, unless the scenario gives a date.
std::size_t period_of_today(const ScenarioDocument& document, const History& history) {
  constexpr std::size_t kLongestGap = 400;
  const std::optional<Field> given = root_of(document).find("today");
  const Cycles calendar(history, 0);
  if (!given || !calendar.date_of(0)) return history.quantities.size();
  const std::optional<double> day = day_of(given->text());
  if (!day) given->expected("a date such as 2025-03-31");
  std::size_t period = 0;
  while (calendar.date_of(period + 1).value().day <= *day + 1e-6) {
    if (++period > history.quantities.size() + kLongestGap)
      given->refuse(
          fmt::format("is more than {} periods after the end of the history", kLongestGap));
  }
  if (period == 0) given->refuse("must be after the start of the history");
  return period;
}

PlanPeriods periods_of(const ScenarioDocument& document, const History& history, std::size_t items,
                       const PlanOptions& options) {
  constexpr std::size_t kPointsInReport = 600'000;
  const std::size_t today = period_of_today(document, history);
  const std::size_t end = std::min(today, history.quantities.size());
  const std::size_t skipped = end - std::min(end, kMostPeriodsUsed);
  const double holdout = options.holdout.value_or(0);
  if (holdout < 0 || holdout != std::floor(holdout) ||
      holdout >= static_cast<double>(end - skipped))
    throw InputError("--holdout", fmt::format("must be a whole number of periods below {}, so that "
                                              "some are left to learn from; got {:g}",
                                              end - skipped, holdout));
  const std::size_t shown =
      options.keeps_paths ? std::clamp<std::size_t>(kPointsInReport / items, 28, 730) : 0;
  return {skipped, end - skipped, today - skipped, static_cast<std::size_t>(holdout),
          std::min(shown, end - skipped)};
}

History within(const PlanPeriods& periods, History history) {
  const auto trim = [&](auto& by_period) {
    if (by_period.empty()) return;
    by_period.resize(periods.skipped + periods.end);
    by_period.erase(by_period.begin(),
                    by_period.begin() + static_cast<std::ptrdiff_t>(periods.skipped));
  };
  if (const auto date = Cycles(history, 0).date_of(periods.skipped)) history.first_day = date->day;
  trim(history.quantities);
  trim(history.sold_out);
  if (history.reading) {
    history.notes.erase(history.notes.begin(),
                        history.notes.begin() + std::ssize(history.reading->notes));
    if (periods.skipped > 0) history.reading.reset();  // whose labels count from the start
  }
  return history;
}

class CatalogueRun {
 public:
  CatalogueRun(const ScenarioDocument& document, const HistoryList& histories,
               const PlanOptions& options, const engine::Control& control)
      : CatalogueRun(document, histories, options, control, first_readable(histories)) {}

  CataloguePlan run() {
    agree_on_input();
    if (options_.on_progress) options_.on_progress(0, histories_.names.size());
    const Catalogue catalogue(cycles_, sample(), periods_.end, periods_.today + kHorizon, control_);
    const std::size_t count = histories_.names.size();
    engine::detail::gather_in_order(
        0, count, control_,
        [&](std::uint64_t index) {
          return pack_item(control_.stopped() ? ItemPlan() : plan_of(index, catalogue));
        },
        [&](const std::string& bytes) {
          plan_.items.push_back(unpack_item(bytes));
          if (options_.on_progress) options_.on_progress(plan_.items.size(), count);
        });
    if (control_.stopped()) throw NoAnswer("interrupted before every item was planned");
    for (const std::string& name : table_.strangers())
      plan_.items.push_back(unplanned(name, "the table of items has it, but the history does not"));
    note_periods(periods_, recorded_, plan_);
    note_closures(catalogue, periods_, plan_);
    add_totals(plan_);
    if (plan_.items.size() == 1) keep_scenario(plan_.items.front());
    return std::move(plan_);
  }

 private:
  static constexpr std::size_t kHorizon = Reviews::kLongestCover + 400;

  CatalogueRun(const ScenarioDocument& document, const HistoryList& histories,
               const PlanOptions& options, const engine::Control& control, const History& example)
      : histories_(histories),
        options_(options),
        control_(control),
        periods_(periods_of(document, example, histories.names.size(), options)),
        recorded_(example.quantities.size()),
        cycles_(within(periods_, example), periods_.today + kHorizon),
        today_(cycles_.date_of(periods_.today)),
        plan_{.reading = histories.reading,
              .time_unit = example.time_unit,
              .holdout = periods_.holdout},
        common_(common_document(document, today_, plan_.notes)),
        table_(options, document, histories) {
    plan_.notes.insert(plan_.notes.begin(), table_.notes().begin(), table_.notes().end());
    plan_.label = histories.reading ? histories.reading->label : [](double period) {
      return fmt::format("period {}", period + 1);
    };
    plan_.today = plan_.label(static_cast<double>(periods_.skipped + periods_.today));
  }

  void agree_on_input() const {
    if (control_.team == nullptr) return;
    Fingerprint print;
    for (const std::string& name : histories_.names) print.add(name);
    const std::string own = fmt::format("{} {} {}", print.value(), recorded_,
                                        histories_.reading ? histories_.reading->rows : 0);
    std::string first = own;
    control_.team->broadcast(first);
    if (first != own) throw InputError("", "the ranks do not all see the same history");
  }

  [[nodiscard]] Item item_at(std::size_t index) const {
    History history = histories_.at(index);
    if (!history.problem.empty()) throw InputError("", history.problem);
    Item item{within(periods_, std::move(history))};
    const ItemRow* const row = table_.row_of(histories_.names[index]);
    item.setting = setting_of(common_, row, resolution_for(item.history), today_);
    item.lacks_row = row == nullptr && table_.is_given();
    item.record = {observed_periods(item.history, item.setting.node().resolution),
                   Reviews(item.setting.node()).cover()};
    return item;
  }

  // Spread evenly through the catalogue. If every one of them has the same fault, it is not theirs.
  std::vector<ItemRecord> sample() {
    constexpr std::size_t kMostItems = 512;
    constexpr std::size_t kMostItemPeriods = 1'200'000;
    const std::size_t count = histories_.names.size();
    const std::size_t size = std::min({count, kMostItems, kMostItemPeriods / periods_.end});
    std::vector<ItemRecord> records;
    std::string shared_error;
    for (std::size_t i = 0; i < size; ++i) {
      try {
        Item item = item_at(i * count / size);
        const Ordering checked(item.setting, item.setting.node(), searched_);
        records.push_back(std::move(item.record));
      } catch (const InputError& error) {
        shared_error = i == 0 || shared_error == error.what() ? error.what() : "";
      }
    }
    if (records.empty() && !shared_error.empty()) throw InputError("", shared_error);
    return records;
  }

  static ItemPlan unplanned(const std::string& name, const std::string& problem) {
    return {.name = name, .problem = problem, .flags = {"not planned"}};
  }

  ItemPlan plan_of(std::size_t index, const Catalogue& catalogue) {
    const StopScope watch(control_.stop);
    try {
      return plan_item(item_at(index), catalogue, periods_, searched_);
    } catch (const InputError& error) {
      return unplanned(histories_.names[index], error.what());
    } catch (const NoAnswer& error) {
      return unplanned(histories_.names[index], error.what());
    } catch (const std::domain_error& error) {
      return unplanned(histories_.names[index],
                       std::string("the calculation failed: ") + error.what());
    }
  }

  void keep_scenario(const ItemPlan& item) {
    if (!item.problem.empty() || item.demand == "null") return;
    std::vector<std::string> changes{"demand=" + item.demand};
    if (const ItemRow* row = table_.row_of(item.name)) {
      changes.insert(changes.end(), row->settings.begin(), row->settings.end());
      changes.insert(changes.end(), row->stock.begin(), row->stock.end());
    }
    plan_.scenario = with_policy_type(common_.with(changes));
  }

  const HistoryList& histories_;
  const PlanOptions& options_;
  const engine::Control& control_;
  PlanPeriods periods_;
  std::size_t recorded_;
  Cycles cycles_;
  std::optional<StartDate> today_;
  CataloguePlan plan_;
  ScenarioDocument common_;
  ItemTable table_;
  SearchedLevels searched_;
};

}  // namespace

CataloguePlan plan(const ScenarioDocument& document, const HistoryList& histories,
                   const PlanOptions& options, const engine::Control& control) {
  return CatalogueRun(document, histories, options, control).run();
}

}  // namespace stockproof::detail
